; RUN: opt -passes=mldst-motion -S < %s | FileCheck %s

; Unjustified !invariant.group on an access
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(i1 noundef %c, ptr noundef %g572, ptr noundef %g108) {
; CHECK-LABEL: define void @f0(i1 noundef %c, ptr noundef %g572, ptr noundef %g108) {
; CHECK:       entry:
; CHECK-NEXT:    br i1 %c, label %arm5, label %arm6{{$}}
; CHECK:       arm5:
; CHECK-NEXT:    store ptr %g572, ptr %g108, align 8{{$}}
; CHECK-NEXT:    br label %join4{{$}}
; CHECK:       arm6:
; CHECK-NEXT:    store ptr %g572, ptr %g108, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br label %join4{{$}}
; CHECK:       join4:
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  br i1 %c, label %arm5, label %arm6
arm5:
  store ptr %g572, ptr %g108, align 8
  br label %join4
arm6:
  store ptr %g572, ptr %g108, align 8, !invariant.group !0
  br label %join4
join4:
  ret void
}

!0 = !{}
