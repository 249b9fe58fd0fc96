; RUN: opt -passes='loop-mssa(licm)' -S < %s | FileCheck %s

; Miscompile: wrong contents of memory
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p, i64 noundef %x, i64 noundef %v15, ptr noundef %g572) {
; CHECK-LABEL: define void @f0(ptr noundef %p, i64 noundef %x, i64 noundef %v15, ptr noundef %g572) {
; CHECK:       entry:
; CHECK-NEXT:    store ptr %g572, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    %v5 = add nuw i64 %x, 1{{$}}
; CHECK-NEXT:    br label %loop3{{$}}
; CHECK:       loop3:
; CHECK-NEXT:    %i6 = phi i64 [ 0, %entry ], [ %v15, %body7 ]{{$}}
; CHECK-NEXT:    %c8.not = icmp eq i64 %i6, %v5{{$}}
; CHECK-NEXT:    br i1 %c8.not, label %join2, label %body7{{$}}
; CHECK:       body7:
; CHECK-NEXT:    store <2 x i32> zeroinitializer, ptr %p, align 8{{$}}
; CHECK-NEXT:    store ptr %g572, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br label %loop3{{$}}
; CHECK:       join2:
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  store ptr %g572, ptr %p, align 8, !invariant.group !0
  %v5 = add nuw i64 %x, 1
  br label %loop3
loop3:
  %i6 = phi i64 [ 0, %entry ], [ %v15, %body7 ]
  %c8.not = icmp eq i64 %i6, %v5
  br i1 %c8.not, label %join2, label %body7
body7:
  store <2 x i32> zeroinitializer, ptr %p, align 8
  store ptr %g572, ptr %p, align 8, !invariant.group !0
  br label %loop3
join2:
  ret void
}

!0 = !{}
