; RUN: opt -passes=gvn -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
declare void @opaque(ptr)

define void @f0(ptr noundef %p, ptr noundef noalias align 8 dereferenceable(48) %q) {
; CHECK-LABEL: define {{.*}}@f0(
; CHECK-NOT:     %v12.pre = load { i64, i64 }, ptr %q, align 8, !invariant.group !{{[0-9]+}}{{$}}
; CHECK:       {{^[}]}}
;
entry:
  br label %loop3
loop3:
  call void @opaque(ptr %p)
  %v12 = load { i64, i64 }, ptr %q, align 8, !invariant.group !0
  %v19 = extractvalue { i64, i64 } %v12, 0
  br label %loop3
}

!0 = !{}
