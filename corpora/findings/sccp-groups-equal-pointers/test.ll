; RUN: opt -passes=sccp -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
declare void @opaque(ptr)
declare void @llvm.assume(i1)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0() {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @opaque(ptr @object){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p34 = call ptr @llvm.launder.invariant.group.p0(ptr @object)
  %c36 = icmp eq ptr %p34, @object
  call void @llvm.assume(i1 %c36)
  call void @opaque(ptr %p34)
  ret void
}
