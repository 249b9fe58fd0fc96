; RUN: opt -passes=newgvn -S < %s | FileCheck %s

; Miscompile: different calls

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @trace(i64)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(i64 noundef %x, i1 noundef %c, ptr noundef %local2) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     call void @trace(i64 %x){{$}}
; CHECK:       {{^[}]}}
;
entry:
  store i64 %x, ptr %local2, align 8
  br i1 %c, label %arm9, label %join8
arm9:
  call void @opaque(ptr %local2)
  %p14 = call ptr @llvm.launder.invariant.group.p0(ptr %local2)
  br label %join8
join8:
  %v17 = load i64, ptr %local2, align 8
  call void @trace(i64 %v17)
  ret void
}

declare void @opaque(ptr)
