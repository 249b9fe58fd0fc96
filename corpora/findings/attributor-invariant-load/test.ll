; RUN: opt -passes=attributor -S < %s | FileCheck %s

; Unjustified !invariant.load on a load

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @trace(i64)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %v5 = load double, ptr %p, align 8, !invariant.load !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p3 = getelementptr i8, ptr %p, i64 0
  %v5 = load double, ptr %p3, align 8
  %v6 = bitcast double %v5 to i64
  call void @trace(i64 %v6)
  ret void
}
