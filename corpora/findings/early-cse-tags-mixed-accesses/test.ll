; RUN: opt -passes=early-cse -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %q, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %vptr8 = load ptr, ptr %q, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %vptr8 = load ptr, ptr %q, align 8
  br i1 %c, label %leave9, label %rest10
leave9:
  ret void
rest10:
  %vptr11 = load ptr, ptr %q, align 8, !invariant.group !0
  call void @opaque(ptr %vptr8)
  call void @opaque(ptr %vptr11)
  ret void
}

!0 = !{}
