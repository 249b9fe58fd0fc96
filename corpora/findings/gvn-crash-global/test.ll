; RUN: opt -passes='default<Os>' -S < %s | FileCheck %s

; Crash

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
declare void @opaque(ptr)
declare void @trace(i64)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %p) {
entry:
  %p4 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %p7 = getelementptr i8, ptr @object, i64 8
  %v8 = load i32, ptr %p7, align 8, !invariant.group !0
  call void @opaque(ptr %p4)
  %v12 = zext i32 %v8 to i64
  call void @trace(i64 %v12)
  ret void
}

define void @f1(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f1(
;
entry:
  call void @f0(ptr %p)
  ret void
}

!0 = !{}
