; RUN: opt -passes=instsimplify -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @opaque(ptr %p){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p2 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %c4 = icmp ne ptr %p, %p2
  %p10 = select i1 %c4, ptr %p, ptr %p2
  call void @opaque(ptr %p10)
  ret void
}
