; the first 1 in one pipeline: memcpyopt inline memcpyopt instcombine early-cse instcombine dse
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@counter = internal global i64 0, align 8
@object = external global [6 x i64], align 8
@vtable.a = constant [4 x ptr] [ptr null, ptr null, ptr @method.a, ptr @method.b], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare void @opaque(ptr)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare ptr @llvm.launder.invariant.group.p0(ptr)
define i64 @f0(ptr noundef align 8 dereferenceable(16) %p, ptr noundef align 8 dereferenceable(8) %q, i64 %x, i1 noundef %c) {
entry:
  %p2 = call ptr @llvm.launder.invariant.group.p0(ptr %q)
  %vptr4 = getelementptr inbounds ptr, ptr getelementptr inbounds (i8, ptr @vtable.a, i64 16), i64 1
  %v5 = load ptr, ptr %vptr4, align 8, !invariant.load !0
  call void %v5(ptr %p)
  %p6 = getelementptr inbounds i8, ptr @counter, i64 0
  %p7 = getelementptr inbounds i8, ptr %p, i64 4
  %v8 = trunc i64 %x to i32
  store i32 %v8, ptr %p7, align 4
  call void @llvm.memcpy.p0.p0.i64(ptr align 8 @object, ptr align 8 @object, i64 48, i1 false)
  br i1 %c, label %leave9, label %rest10
leave9:
  ret i64 %x
rest10:
  call void @opaque(ptr %p2)
  call void @opaque(ptr %p6)
  ret i64 %x
}
!0 = !{}
