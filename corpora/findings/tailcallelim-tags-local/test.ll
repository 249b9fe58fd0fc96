; RUN: opt -passes=tailcallelim -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %q, i64 noundef %x) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     store i64 %x.tr, ptr %local8, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %local8 = alloca i64, align 8
  store i64 %x, ptr %local8, align 8, !invariant.group !0
  call void @opaque(ptr %q)
  call void @f0(ptr %q, i64 0)
  ret void
}

!0 = !{}
