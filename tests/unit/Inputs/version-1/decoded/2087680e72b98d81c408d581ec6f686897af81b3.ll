; the first 2 in one pipeline: instcombine newgvn gvn memcpyopt gvn memcpyopt instcombine
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@prototype = constant { ptr, ptr, [4 x i64] } { ptr getelementptr inbounds (i8, ptr @vtable.a, i64 16), ptr @object, [4 x i64] [i64 5, i64 6, i64 7, i64 8] }, align 8
@object = external global [6 x i64], align 8
@vtable.a = constant [4 x ptr] [ptr null, ptr null, ptr @method.a, ptr @method.b], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare void @opaque(ptr)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.assume(i1)
declare ptr @llvm.launder.invariant.group.p0(ptr)
define i64 @f0(ptr noundef align 8 dereferenceable(8) %p, ptr noundef align 8 dereferenceable(8) %q, i64 noundef %x, i1 noundef %c) noinline {
entry:
  call void @llvm.memcpy.p0.p0.i64(ptr align 8 %q, ptr align 8 %p, i64 8, i1 false)
  store ptr getelementptr inbounds (i8, ptr @vtable.a, i64 16), ptr %p, align 8, !invariant.group !0
  %vptr2 = load ptr, ptr %p, align 8, !invariant.group !0
  %c3 = icmp eq ptr %vptr2, getelementptr inbounds (i8, ptr @vtable.a, i64 16)
  call void @llvm.assume(i1 %c3)
  %p4 = call ptr @llvm.launder.invariant.group.p0(ptr %q)
  %p6 = call ptr @llvm.launder.invariant.group.p0(ptr %p4)
  %v8 = add i64 %x, %x
  %v9 = add nuw i64 %v8, %v8
  %p10 = call ptr @llvm.launder.invariant.group.p0(ptr @prototype)
  call void @opaque(ptr %p6)
  call void @opaque(ptr %p10)
  ret i64 %v9
}
!0 = !{}
