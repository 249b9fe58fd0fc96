; RUN: opt -passes=ipsccp -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
declare void @llvm.assume(i1 noundef)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define internal ptr @f0(ptr noundef %p) {
entry:
  ret ptr %p
}

define void @f1() {
; CHECK-LABEL: define {{.*}}@f1(
; CHECK-NOT:     call void @opaque(ptr @object){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p3 = call ptr @f0(ptr @object)
  %p7 = call ptr @llvm.launder.invariant.group.p0(ptr %p3)
  %c9 = icmp eq ptr %p7, %p3
  call void @llvm.assume(i1 %c9)
  call void @opaque(ptr %p7)
  ret void
}

declare void @opaque(ptr)
