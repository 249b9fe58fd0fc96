; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Output fails the verifier

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@prototype = constant { ptr, ptr, [4 x i64] } { ptr getelementptr (i8, ptr @vtable.a, i64 16), ptr @object, [4 x i64] [i64 5, i64 6, i64 7, i64 8] }, align 8
@object = external global [6 x i64], align 8
@vtable.a = constant [4 x ptr] [ptr null, ptr null, ptr @method.a, ptr @method.b], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)

define void @f0(i64 noundef %x) {
; CHECK-LABEL: define {{.*}}@f0(
;
entry:
  %v2 = lshr i64 %x, 33
  %p5 = getelementptr i8, ptr @prototype, i64 4
  %v6 = load i32, ptr %p5, align 4, !invariant.group !0
  %v7 = zext i32 %v6 to i64
  ret void
}

define void @f1() {
entry:
  %v6.i = load i32, ptr getelementptr inbounds nuw (i8, ptr @prototype, i64 4), align 4, !invariant.group !0
  ret void
}

!0 = !{}
