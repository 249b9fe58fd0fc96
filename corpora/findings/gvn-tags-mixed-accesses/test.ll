; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %v7 = load i32, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %v7 = load i32, ptr %p, align 8
  br i1 %c, label %leave8, label %rest9
leave8:
  ret void
rest9:
  %v12 = load i32, ptr %p, align 8, !invariant.group !0
  %v24 = zext i32 %v7 to i64
  %v25 = zext i32 %v12 to i64
  ret void
}

!0 = !{}
