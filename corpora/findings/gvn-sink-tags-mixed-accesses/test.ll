; RUN: opt -passes=gvn-sink -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p, ptr noundef %q, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %vptr6 = load ptr, ptr %p.sink, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  br i1 %c, label %arm3, label %arm4
arm3:
  %vptr5 = load ptr, ptr %q, align 8
  br label %join2
arm4:
  %vptr6 = load ptr, ptr %p, align 8, !invariant.group !0
  br label %join2
join2:
  %vptr7 = phi ptr [ %vptr5, %arm3 ], [ %vptr6, %arm4 ]
  ret void
}

!0 = !{}
