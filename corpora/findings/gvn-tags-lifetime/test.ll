; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Miscompile: different calls

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @trace(i64)
declare void @llvm.lifetime.start.p0(i64, ptr)

define void @f0(i64 noundef %x) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @trace(i64 %x){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %local2 = alloca i64, align 8
  call void @llvm.lifetime.start.p0(i64 8, ptr %local2)
  store i64 %x, ptr %local2, align 8, !invariant.group !0
  call void @llvm.lifetime.start.p0(i64 8, ptr %local2)
  store i64 0, ptr %local2, align 8
  %v10 = load i64, ptr %local2, align 8, !invariant.group !0
  call void @trace(i64 %v10)
  ret void
}

!0 = !{}
