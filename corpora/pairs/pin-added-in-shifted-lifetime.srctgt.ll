; expect: incorrect
; The target tags a store in the lifetime that @touch sees, where the source pins only in a later lifetime.

declare void @touch(ptr) nounwind willreturn

define void @src() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a
  call void @touch(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a, !invariant.group !0
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a, !invariant.group !0
  call void @touch(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

declare void @llvm.lifetime.start.p0(ptr)
declare void @llvm.lifetime.end.p0(ptr)

!0 = !{}
