; RUN: opt -passes=newgvn -S < %s | FileCheck %s

; Miscompile: different calls

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %p, ptr noundef %q) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @opaque(ptr %p){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %c4 = icmp eq ptr %p, %q
  br i1 %c4, label %arm6, label %arm7
arm6:
  call void @opaque(ptr %q)
  ret void
arm7:
  ret void
}
