; RUN: opt -passes=dse -S < %s | FileCheck %s

; Crash

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %p, ptr noundef %q) {
; CHECK-LABEL: define {{.*}}@f0(
;
entry:
  %v2 = load i64, ptr %q, align 8, !invariant.group !0
  %v6 = load i64, ptr %q, align 8
  %p7 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  store i64 %v2, ptr %q, align 8
  store i64 %v6, ptr %q, align 8, !invariant.group !0
  ret void
}

!0 = !{}
