; expect: incorrect
; The source pins only in a lifetime that @touch does not see.

declare void @touch(ptr)

define void @src() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a, !invariant.group !0
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a
  call void @touch(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  store i64 5, ptr %a, !invariant.group !0
  call void @touch(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

!0 = !{}
