; RUN: opt -passes=tailcallelim -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef byval([48 x i8]) align 8 %p, ptr noundef align 8 %q, i1 noundef %c9) {
; CHECK-LABEL: define void @f0(ptr noundef byval([48 x i8]) align 8 %p, ptr noundef align 8 %q, i1 noundef %c9) {
; CHECK:       entry:
; CHECK-NEXT:    %vptr4 = load ptr, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br i1 %c9, label %again6, label %rest7{{$}}
; CHECK:       again6:
; CHECK-NEXT:    call void @f0(ptr byval([48 x i8]) align 8 %q, ptr %q, i1 false){{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK:       rest7:
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %vptr4 = load ptr, ptr %p, align 8, !invariant.group !0
  br i1 %c9, label %again6, label %rest7
again6:
  call void @f0(ptr byval([48 x i8]) align 8 %q, ptr %q, i1 false)
  ret void
rest7:
  ret void
}

!0 = !{}
