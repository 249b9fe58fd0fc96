; expect: correct
; why: All the copied bytes have just been set.

declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)

define void @src(ptr %p, ptr %q, i8 %c) {
  call void @llvm.memset.p0.i64(ptr %p, i8 %c, i64 64, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %q, ptr %p, i64 48, i1 false)
  ret void
}

define void @tgt(ptr %p, ptr %q, i8 %c) {
  call void @llvm.memset.p0.i64(ptr %p, i8 %c, i64 64, i1 false)
  call void @llvm.memset.p0.i64(ptr %q, i8 %c, i64 48, i1 false)
  ret void
}
