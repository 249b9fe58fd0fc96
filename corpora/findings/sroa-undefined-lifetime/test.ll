; RUN: opt -passes='sroa<modify-cfg>' -S < %s | FileCheck %s

; Miscompile: introduces poison

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @trace(i64)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1 immarg)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @trace(i64 %local4.sroa.0.0.copyload){{$}}
; CHECK:       {{^[}]}}
;
entry:
  %local4 = alloca [32 x i8], align 8
  call void @llvm.lifetime.start.p0(ptr %local4)
  call void @llvm.memcpy.p0.p0.i64(ptr noundef %local4, ptr noundef %p, i64 32, i1 false)
  call void @llvm.lifetime.start.p0(ptr %local4)
  %v9 = load i64, ptr %local4, align 8
  call void @trace(i64 %v9)
  ret void
}

declare void @llvm.lifetime.start.p0(ptr)
