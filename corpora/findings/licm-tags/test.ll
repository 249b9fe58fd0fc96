; RUN: opt -passes='loop-mssa(licm)' -S < %s | FileCheck %s

; Miscompile: wrong contents of memory
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

define void @f0(ptr noundef %p, i64 noundef %x, i1 noundef %c) {
; CHECK-LABEL: define void @f0(ptr noundef %p, i64 noundef %x, i1 noundef %c) {
; CHECK:       entry:
; CHECK-NEXT:    %v4 = load i64, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br label %loop6{{$}}
; CHECK:       loop6:
; CHECK-NEXT:    store i64 %x, ptr %p, align 8{{$}}
; CHECK-NEXT:    store i64 %v4, ptr %p, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK-NEXT:    br i1 %c, label %loop6, label %join5{{$}}
; CHECK:       join5:
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %v4 = load i64, ptr %p, align 8, !invariant.group !0
  br label %loop6
loop6:
  store i64 %x, ptr %p, align 8
  store i64 %v4, ptr %p, align 8, !invariant.group !0
  br i1 %c, label %loop6, label %join5
join5:
  ret void
}

!0 = !{}
