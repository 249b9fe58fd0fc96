; RUN: opt -passes='simplifycfg<sink-common-insts>' -S < %s | FileCheck %s

; Unjustified !invariant.group on an access
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f1(ptr noundef %p, ptr noundef %q, i1 noundef %c) {
; CHECK-LABEL: define void @f1(ptr noundef %p, ptr noundef %q, i1 noundef %c) {
; CHECK:       entry:
; CHECK-NEXT:    br i1 %c, label %arm8, label %arm9{{$}}
; CHECK:       arm8:
; CHECK-NEXT:    %p10 = getelementptr i8, ptr %q, i64 8{{$}}
; CHECK-NEXT:    %v11 = load double, ptr %p10, align 8{{$}}
; CHECK-NEXT:    %p12 = select i1 %c, ptr %p, ptr %q{{$}}
; CHECK-NEXT:    %v14 = select i1 %c, double %v11, double %v11{{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK:       arm9:
; CHECK-NEXT:    %p15 = getelementptr i8, ptr %q, i64 8{{$}}
; CHECK-NEXT:    %v16 = load double, ptr %p15, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    %p17 = select i1 %c, ptr %p, ptr %q{{$}}
; CHECK-NEXT:    %v19 = select i1 %c, double %v16, double %v16{{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  br i1 %c, label %arm8, label %arm9
arm8:
  %p10 = getelementptr i8, ptr %q, i64 8
  %v11 = load double, ptr %p10, align 8
  %p12 = select i1 %c, ptr %p, ptr %q
  %v14 = select i1 %c, double %v11, double %v11
  ret void
arm9:
  %p15 = getelementptr i8, ptr %q, i64 8
  %v16 = load double, ptr %p15, align 8, !invariant.group !0
  %p17 = select i1 %c, ptr %p, ptr %q
  %v19 = select i1 %c, double %v16, double %v16
  ret void
}

!0 = !{}
