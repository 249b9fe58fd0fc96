; RUN: opt -passes=instsimplify -S < %s | FileCheck %s

; Pointer replaced across invariant groups

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK:         call void @opaque(ptr %p16){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p9 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  call void @opaque(ptr %p9)
  %v13 = ptrtoint ptr %p9 to i64
  %v14 = ptrtoint ptr %p to i64
  %v15 = sub i64 %v13, %v14
  %p16 = getelementptr i8, ptr %p, i64 %v15
  call void @opaque(ptr %p16)
  ret void
}
