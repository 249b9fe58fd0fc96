; RUN: opt -passes=attributor-light -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(i64 %x, i1 noundef %c, ptr noundef %g93) {
; CHECK-LABEL: define void @f0(i64 %x, i1 noundef %c, ptr noundef %g93) {
; CHECK:       entry:
; CHECK-NEXT:    %p2 = select i1 %c, ptr %g93, ptr %g93{{$}}
; CHECK-NEXT:    store i64 %x, ptr %p2, align 8{{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %p2 = select i1 %c, ptr %g93, ptr %g93
  store i64 %x, ptr %p2, align 8
  ret void
}
