; RUN: opt -passes=attributor -S < %s | FileCheck %s

; Miscompile: wrong value

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define i64 @f1(i64 noundef %x) {
; CHECK-LABEL: define {{.*}}@f1(
; CHECK-NOT:     ret i64 %v8{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %c7 = icmp ne i64 %x, 0
  br i1 %c7, label %again4, label %rest5
again4:
  %v8 = add i64 %x, -1
  %v9 = call i64 @f1(i64 %v8)
  ret i64 %v9
rest5:
  ret i64 %x
}
