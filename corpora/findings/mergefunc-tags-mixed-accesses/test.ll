; RUN: opt -passes=mergefunc -S < %s | FileCheck %s

; Unjustified !invariant.group on an access

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@vtable.b = constant [4 x ptr] [ptr null, ptr null, ptr @method.b, ptr @method.a], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare ptr @llvm.strip.invariant.group.p0(ptr)

define i64 @f0(ptr noundef align 8 dereferenceable(48) %p, ptr noundef align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) {
entry:
  %p2 = call ptr @llvm.strip.invariant.group.p0(ptr %q)
  %c3 = icmp ne ptr %p2, %q
  br i1 %c3, label %leave4, label %rest5
leave4:
  ret i64 2
rest5:
  %p6 = call ptr @llvm.strip.invariant.group.p0(ptr %p)
  store ptr getelementptr inbounds (i8, ptr @vtable.b, i64 16), ptr %p6, align 1, !invariant.group !0
  ret i64 %x
}

define i64 @f1(ptr noundef align 8 dereferenceable(48) %p, ptr noundef align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) {
; CHECK-LABEL: define {{.*}}@f1(
; CHECK:         ret i64 %x{{$}}
; CHECK:       {{^[}]}}
;
entry:
  %p2 = call ptr @llvm.strip.invariant.group.p0(ptr %q)
  %c3 = icmp ne ptr %p2, %q
  br i1 %c3, label %leave4, label %rest5
leave4:
  ret i64 2
rest5:
  %p6 = call ptr @llvm.strip.invariant.group.p0(ptr %p)
  store ptr getelementptr inbounds (i8, ptr @vtable.b, i64 16), ptr %p6, align 1
  ret i64 %x
}

!0 = !{}
