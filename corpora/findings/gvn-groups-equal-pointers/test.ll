; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)
declare void @llvm.assume(i1)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %g108) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @opaque(ptr %g108){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p13 = call ptr @llvm.launder.invariant.group.p0(ptr %g108)
  %c15 = icmp eq ptr %p13, %g108
  call void @llvm.assume(i1 %c15)
  call void @opaque(ptr %p13)
  ret void
}
