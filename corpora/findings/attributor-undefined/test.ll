; RUN: opt -passes=attributor -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @update(ptr)

define i64 @f0(ptr noundef %p, ptr noundef dereferenceable(16) %q, i64 noundef %x) {
entry:
  call void @update(ptr %p)
  ret i64 %x
}

define void @f1(ptr noundef %q, ptr noundef %g108) {
; CHECK-LABEL: define {{.*}}@f1(
; CHECK-NOT:     %v2 = call i64 @f0(ptr noundef %g108, ptr noalias nofree nonnull readnone captures(none) dereferenceable(16) undef, i64 noundef 9223372036854775807){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %v2 = call i64 @f0(ptr %g108, ptr %q, i64 9223372036854775807)
  ret void
}
