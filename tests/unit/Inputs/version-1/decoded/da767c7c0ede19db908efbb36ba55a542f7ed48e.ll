; the first 4 in one pipeline: inline bdce memcpyopt simplifycfg separate-const-offset-from-gep instcombine newgvn
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
!1 = !{!5, !5, i64 0}
!2 = !{!6, !6, i64 0}
!3 = !{!7, !7, i64 0}
!4 = !{!"root"}
!5 = !{!"vtable pointer", !4, i64 0}
!6 = !{!"link", !4, i64 0}
!7 = !{!"data", !4, i64 0}
@vtable.a = constant [4 x ptr] [ptr null, ptr null, ptr @method.a, ptr @method.b], align 8
declare void @method.b(ptr)
declare void @method.a(ptr)
declare void @opaque(ptr)
declare void @trace(i64) inaccessiblememonly nounwind willreturn
declare i32 @__gxx_personality_v0(...)
declare ptr @llvm.launder.invariant.group.p0(ptr)
define internal void @f0(ptr noundef align 8 dereferenceable(48) %p, ptr noundef align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) null_pointer_is_valid {
entry:
  %p2 = getelementptr inbounds i8, ptr %p, i64 16
  %v3 = load double, ptr %p2, align 8, !invariant.group !0
  store ptr getelementptr inbounds (i8, ptr @vtable.a, i64 16), ptr %q, align 8, !invariant.group !0, !tbaa !1
  %c4 = icmp ne ptr %q, %q
  %c5 = select i1 %c4, i1 %c, i1 %c4
  %p6 = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %v8 = trunc i64 %x to i32
  %c9 = icmp eq i32 715827882, %v8
  %v10 = bitcast double %v3 to i64
  call void @trace(i64 %v10)
  %v11 = zext i1 %c5 to i64
  call void @trace(i64 %v11)
  call void @opaque(ptr %p6)
  %v12 = zext i1 %c9 to i64
  call void @trace(i64 %v12)
  ret void 
}
define ptr @f1(ptr noundef align 8 dereferenceable(48) %p, ptr noundef align 8 dereferenceable(48) %q, i64 noundef %x, i1 noundef %c) noinline personality ptr @__gxx_personality_v0 {
entry:
  invoke void @opaque(ptr %p) to label %arm3 unwind label %arm4
arm3:
  %vptr5 = load ptr, ptr %p, align 8, !invariant.group !0, !tbaa !1
  call void @opaque(ptr %vptr5)
  br label %join2
arm4:
  %v6 = landingpad { ptr, i32 } catch ptr null
  br label %join2
join2:
  %p7 = call ptr @llvm.launder.invariant.group.p0(ptr %q)
  call void @f0(ptr %q, ptr %q, i64 %x, i1 %c)
  %c9 = icmp eq i64 %x, 7
  %p10 = select i1 %c9, ptr %p, ptr null
  call void @opaque(ptr %p7)
  ret ptr %p10
}
!0 = !{}
