; RUN: opt -passes=attributor -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare ptr @_Znwm(i64) nobuiltin allocsize(0)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @llvm.memcpy.p0.p0.i64(ptr nofree align 8 captures(none) %p9.h2s, ptr nofree noundef readonly captures(none) %p, i64 noundef 32, i1 noundef false){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p9 = call ptr @_Znwm(i64 32) builtin
  call void @llvm.memcpy.p0.p0.i64(ptr align 8 %p9, ptr %p, i64 32, i1 false)
  ret void
}
