; RUN: opt -passes=dse -S < %s | FileCheck %s

; Miscompile: wrong contents of memory
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define void @f0(ptr noundef %p) {
; CHECK:       entry:
; CHECK-NEXT:    %vptr11 = load ptr, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    store <2 x i64> zeroinitializer, ptr %p, align 8{{$}}
; CHECK-NEXT:    store ptr %vptr11, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %vptr11 = load ptr, ptr %p, align 8, !invariant.group !0
  store <2 x i64> zeroinitializer, ptr %p, align 8
  store ptr %vptr11, ptr %p, align 8, !invariant.group !0
  ret void
}

!0 = !{}
