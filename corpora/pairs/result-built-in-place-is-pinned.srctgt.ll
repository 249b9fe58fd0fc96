; expect: incorrect unknown
; why: The callee may pin its slot, and the caller then pins another value in the destination.
declare void @build(ptr captures(none) initializes((0, 8))) nounwind willreturn memory(argmem: readwrite)
define void @src(ptr noalias noundef writable align 8 dereferenceable(8) %result) {
  %tmp = alloca [8 x i8], align 8
  call void @build(ptr %tmp)
  call void @llvm.memcpy.p0.p0.i64(ptr %result, ptr %tmp, i64 8, i1 false)
  store i64 1, ptr %result, !invariant.group !0
  ret void
}
define void @tgt(ptr noalias noundef writable align 8 dereferenceable(8) %result) {
  call void @build(ptr %result)
  store i64 1, ptr %result, !invariant.group !0
  ret void
}
!0 = !{}
