; expect: incorrect unknown
; why: The callee may read what it has written, which the parameter rules out.

declare void @build(ptr captures(none) initializes((0, 16))) nounwind willreturn memory(argmem: readwrite)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
define void @src(ptr noalias noundef writable writeonly align 8 dereferenceable(16) %result) {
  %tmp = alloca [16 x i8], align 8
  call void @build(ptr %tmp)
  call void @llvm.memcpy.p0.p0.i64(ptr %result, ptr %tmp, i64 16, i1 false)
  ret void
}
define void @tgt(ptr noalias noundef writable writeonly align 8 dereferenceable(16) %result) {
  call void @build(ptr %result)
  ret void
}
