; RUN: opt -passes=dse -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %q) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     store i64 4294967294, ptr %q, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  store i64 63, ptr %q, align 8, !invariant.group !0
  store i32 -2, ptr %q, align 4
  ret void
}

!0 = !{}
