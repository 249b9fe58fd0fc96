; RUN: opt -passes='instcombine<no-verify-fixpoint>' -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %p, ptr noundef %q, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %vptr15 = load ptr, ptr %vptr15.in, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  br i1 %c, label %arm3, label %arm4
arm3:
  %vptr6 = load ptr, ptr %p, align 8
  br label %join2
arm4:
  %vptr12 = load ptr, ptr %q, align 8, !invariant.group !0
  br label %join2
join2:
  %vptr15 = phi ptr [ %vptr6, %arm3 ], [ %vptr12, %arm4 ]
  call void @opaque(ptr %vptr15)
  ret void
}

!0 = !{}
