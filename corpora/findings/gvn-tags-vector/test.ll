; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Miscompile: introduces poison

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
declare void @trace(i64) inaccessiblememonly

define void @f0() {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @trace(i64 poison){{$}}
; CHECK:       {{^[}]}}
;
entry:
  br label %loop9
loop9:
  %v16 = load <2 x i64>, ptr getelementptr inbounds (i8, ptr @object, i64 16), align 8, !invariant.group !0
  %v17 = extractelement <2 x i64> %v16, i32 0
  call void @trace(i64 %v17)
  br label %loop9
}

define void @f1() {
entry:
  %v17 = load <2 x i64>, ptr getelementptr inbounds (i8, ptr @object, i64 16), align 8, !invariant.group !0
  ret void
}

!0 = !{}
