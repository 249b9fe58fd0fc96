; RUN: opt -passes='instcombine<no-verify-fixpoint>' -S < %s | FileCheck %s

; Pointer replaced across invariant groups
; The checks expect no change. If the fixed pass still makes one, update them.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@hidden = global { ptr, ptr, [4 x i64] } { ptr getelementptr (i8, ptr @vtable.b, i64 16), ptr @object, [4 x i64] zeroinitializer }, align 8
@object = external global [6 x i64], align 8
@vtable.b = constant [4 x ptr] [ptr null, ptr null, ptr @method.b, ptr @method.a], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare void @opaque(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f0(ptr noundef %p) {
; CHECK-LABEL: define void @f0(ptr noundef %p) {
; CHECK:       entry:
; CHECK-NEXT:    %p4 = call ptr @llvm.launder.invariant.group.p0(ptr @hidden){{$}}
; CHECK-NEXT:    %c8 = icmp eq ptr %p4, @hidden{{$}}
; CHECK-NEXT:    %p12 = select i1 %c8, ptr %p4, ptr %p{{$}}
; CHECK-NEXT:    call void @opaque(ptr %p12){{$}}
; CHECK-NEXT:    ret void{{$}}
; CHECK-NEXT:    }{{$}}
;
entry:
  %p4 = call ptr @llvm.launder.invariant.group.p0(ptr @hidden)
  %c8 = icmp eq ptr %p4, @hidden
  %p12 = select i1 %c8, ptr %p4, ptr %p
  call void @opaque(ptr %p12)
  ret void
}
