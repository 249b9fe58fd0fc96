; RUN: opt -passes='loop-mssa(licm)' -S < %s | FileCheck %s

; Miscompile: introduces poison
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @trace(i64)
declare void @llvm.lifetime.start.p0(i64, ptr)

define void @f0(i64 %x) {
; CHECK-LABEL: define void @f0(i64 %x) {
; CHECK:       entry:
; CHECK-NEXT:    %local8 = alloca i64, align 8{{$}}
; CHECK-NEXT:    call void @llvm.lifetime.start.p0(ptr %local8){{$}}
; CHECK-NEXT:    store i64 %x, ptr %local8, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br label %loop11{{$}}
; CHECK:       loop11:
; CHECK-NEXT:    call void @llvm.lifetime.start.p0(ptr %local8){{$}}
; CHECK-NEXT:    %v16 = load i64, ptr %local8, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    call void @trace(i64 %v16){{$}}
; CHECK-NEXT:    br label %loop11{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %local8 = alloca i64, align 8
  call void @llvm.lifetime.start.p0(i64 8, ptr %local8)
  store i64 %x, ptr %local8, align 8, !invariant.group !0
  br label %loop11
loop11:
  call void @llvm.lifetime.start.p0(i64 8, ptr %local8)
  %v16 = load i64, ptr %local8, align 8, !invariant.group !0
  call void @trace(i64 %v16)
  br label %loop11
}

!0 = !{}
