; RUN: opt -passes='cgscc(inline)' -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define ptr @f0(ptr noundef %p, ptr noundef %q) {
entry:
  %p2 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %c4 = icmp eq ptr %p2, %p
  %p5 = select i1 %c4, ptr %p2, ptr %q
  call void @opaque(ptr %p5)
  ret ptr %p5
}

define void @f1(ptr noundef %g108) {
; CHECK-LABEL: define {{.*}}@f1(
; CHECK-NOT:     call void @opaque(ptr %g108){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p2 = call ptr @f0(ptr %g108, ptr %g108)
  ret void
}
