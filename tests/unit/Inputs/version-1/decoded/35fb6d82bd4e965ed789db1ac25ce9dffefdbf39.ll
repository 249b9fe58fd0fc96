; the first 1 in one pipeline: function-attrs gvn constraint-elimination instcombine gvn newgvn infer-alignment
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@object = external global [6 x i64], align 8
@vtable.c = linkonce_odr constant [4 x ptr] [ptr null, ptr null, ptr @method.c, ptr @method.b], align 8
define linkonce_odr void @method.c(ptr %this) {
entry:
  call void @opaque(ptr %this)
  ret void
}
declare void @method.b(ptr)
declare void @opaque(ptr)
declare void @trace(i64) inaccessiblememonly nounwind willreturn
define ptr @f0(ptr noundef align 8 dereferenceable(48) %p, ptr noundef align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) {
entry:
  br i1 %c, label %arm3, label %arm4
arm3:
  %v5 = freeze i64 %x
  br label %join2
arm4:
  %v6 = freeze i64 %x
  %p7 = getelementptr inbounds i8, ptr getelementptr inbounds (i8, ptr @object, i64 8), i64 -8
  %vptr8 = load ptr, ptr %p7, align 8, !invariant.group !0
  %v9 = load ptr, ptr %vptr8, align 8, !invariant.load !0
  call void %v9(ptr %p7)
  br label %join2
join2:
  %v10 = phi i64 [ %v5, %arm3 ], [ %v6, %arm4 ]
  %vptr11 = phi ptr [ getelementptr inbounds (i8, ptr @vtable.c, i64 16), %arm3 ], [ %vptr8, %arm4 ]
  call void @trace(i64 %v10)
  call void @opaque(ptr %vptr11)
  ret ptr %q
}
!0 = !{}
