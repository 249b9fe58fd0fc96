; RUN: opt -passes=early-cse -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"
%struct.A = type { ptr }

define dso_local void @_Z3runv(ptr noundef %v1, ptr noundef %g341) {
; CHECK-LABEL: define {{.*}}@_Z3runv(
; CHECK-NOT:     %v6 = load ptr, ptr %v2, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
b0:
  %v2 = call ptr @llvm.launder.invariant.group.p0(ptr %v1)
  store ptr %g341, ptr %v2, align 8, !invariant.group !4
  call void @opaque(ptr %v1)
  %v4 = icmp eq ptr %v1, %v2
  %v5 = select i1 %v4, ptr %v1, ptr %v2
  %v6 = load ptr, ptr %v5, align 8, !invariant.group !4
  %v7 = load ptr, ptr %v6, align 8
  ret void
}

declare ptr @llvm.launder.invariant.group.p0(ptr)
!4 = !{}
declare void @opaque(ptr)
