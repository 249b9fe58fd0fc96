; RUN: opt -passes='early-cse<memssa>' -S < %s | FileCheck %s

; Miscompile: wrong contents of memory
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @llvm.memset.p0.i64(ptr, i8, i64, i1 immarg)

define void @f1(ptr noundef %q) {
; CHECK-LABEL: define void @f1(ptr noundef %q) {
; CHECK:       entry:
; CHECK-NEXT:    %vptr2 = load ptr, ptr %q, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    call void @llvm.memset.p0.i64(ptr noundef %q, i8 0, i64 8, i1 false){{$}}
; CHECK-NEXT:    store ptr %vptr2, ptr %q, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %vptr2 = load ptr, ptr %q, align 8, !invariant.group !0
  call void @llvm.memset.p0.i64(ptr noundef %q, i8 0, i64 8, i1 false)
  store ptr %vptr2, ptr %q, align 8, !invariant.group !0
  ret void
}

!0 = !{}
