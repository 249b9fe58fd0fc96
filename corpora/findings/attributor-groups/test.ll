; RUN: opt -passes=attributor -S < %s | FileCheck %s

; Miscompile: introduces undefined behavior
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f1(ptr noundef %g171) {
; CHECK-LABEL: define void @f1(ptr noundef %g171) {
; CHECK:       entry:
; CHECK-NEXT:    %p6 = call ptr @llvm.launder.invariant.group.p0(ptr %g171){{$}}
; CHECK-NEXT:    call void @opaque(ptr %p6){{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %p6 = call ptr @llvm.launder.invariant.group.p0(ptr %g171)
  call void @opaque(ptr %p6)
  ret void
}
