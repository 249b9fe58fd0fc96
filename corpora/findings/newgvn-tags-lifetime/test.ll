; RUN: opt -passes=newgvn -S < %s | FileCheck %s

; Miscompile: different calls

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %g642, ptr noundef %g572) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @opaque(ptr %g572){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %local3 = alloca ptr, align 8
  call void @llvm.lifetime.start.p0(i64 8, ptr %local3)
  store ptr %g572, ptr %local3, align 8, !invariant.group !0
  call void @llvm.lifetime.start.p0(i64 8, ptr %local3)
  store ptr %g642, ptr %local3, align 8
  %vptr6 = load ptr, ptr %local3, align 8, !invariant.group !0
  call void @opaque(ptr %vptr6)
  ret void
}

declare void @llvm.lifetime.start.p0(i64, ptr)
!0 = !{}
