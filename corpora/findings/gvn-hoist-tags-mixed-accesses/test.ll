; RUN: opt -passes=gvn-hoist -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %vptr7 = load ptr, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  br i1 %c, label %arm4, label %arm5
arm4:
  %vptr7 = load ptr, ptr %p, align 8
  ret void
arm5:
  %vptr14 = load ptr, ptr %p, align 8, !invariant.group !0
  ret void
}

!0 = !{}
