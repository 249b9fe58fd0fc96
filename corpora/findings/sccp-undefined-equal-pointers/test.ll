; RUN: opt -passes=sccp -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
declare void @llvm.assume(i1 noundef)

define void @f0(ptr noundef %q, ptr noundef %g583) #2 {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     store ptr %g583, ptr getelementptr (i8, ptr @object, i64 16), align 8{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %c4 = icmp eq ptr %q, getelementptr (i8, ptr @object, i64 16)
  call void @llvm.assume(i1 %c4)
  store ptr %g583, ptr %q, align 8
  ret void
}

attributes #2 = { nofree norecurse nosync memory(read, argmem: write, inaccessiblemem: readwrite, target_mem0: none, target_mem1: none) }
