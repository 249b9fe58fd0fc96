; the first 4 in one pipeline: memcpyopt sroa sroa gvn gvn mldst-motion newgvn
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@vtable.a = constant [4 x ptr] [ptr null, ptr null, ptr @method.a, ptr @method.b], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare void @opaque(ptr)
declare noalias ptr @malloc(i64)
declare ptr @llvm.strip.invariant.group.p0(ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)
define i64 @f0(ptr noundef align 8 dereferenceable(48) %p, ptr noundef noalias align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) {
entry:
  call void @opaque(ptr nocapture readonly %q)
  %p2 = getelementptr inbounds i8, ptr %q, i64 8
  %p3 = load ptr, ptr %p2, align 8, !invariant.group !0, !noundef !0
  %p5 = getelementptr inbounds i8, ptr %q, i64 8
  %p6 = load ptr, ptr %p5, align 8, !invariant.group !0, !noundef !0
  %p8 = getelementptr inbounds i8, ptr %p, i64 8
  store ptr %p3, ptr %p8, align 8
  %p9 = getelementptr inbounds i8, ptr %q, i64 8
  %p10 = load ptr, ptr %p9, align 8, !noundef !0
  br i1 %c, label %join12, label %arm13
arm13:
  %p14 = getelementptr inbounds i8, ptr %q, i64 24
  %p15 = call ptr @llvm.strip.invariant.group.p0(ptr %p6)
  call void @opaque(ptr %p)
  br label %join12
join12:
  %p16 = phi ptr [ %p10, %entry ], [ %p15, %arm13 ]
  store ptr getelementptr inbounds (i8, ptr @vtable.a, i64 16), ptr %q, align 8
  call void @opaque(ptr %q)
  %p18 = select i1 %c, ptr %p3, ptr %p6
  call void @opaque(ptr %q)
  %p20 = call ptr @llvm.launder.invariant.group.p0(ptr %q)
  %p22 = call ptr @llvm.launder.invariant.group.p0(ptr %q)
  %p24 = getelementptr inbounds i8, ptr %p18, i64 8
  store ptr %p3, ptr %p24, align 8
  %p25 = select i1 %c, ptr %p3, ptr %q
  %p27 = getelementptr inbounds i8, ptr %p, i64 8
  store ptr %p3, ptr %p27, align 8
  %p28 = getelementptr inbounds i8, ptr %p25, i64 16
  store i64 %x, ptr %p28, align 8, !invariant.group !0
  %p29 = call ptr @malloc(i64 8)
  store i64 %x, ptr %p29, align 8, !invariant.group !0
  call void @opaque(ptr %p16)
  call void @opaque(ptr %p20)
  call void @opaque(ptr %p22)
  call void @opaque(ptr %p29)
  ret i64 %x
}
!0 = !{}
