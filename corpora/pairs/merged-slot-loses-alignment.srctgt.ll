; expect: incorrect
; The local's alignment drops to 4 while a copy into it still promises 16, and the message should name alignment.

declare void @use(ptr)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
define void @src(ptr noundef %in) {
  %slot = alloca [32 x i8], align 16
  call void @llvm.memcpy.p0.p0.i64(ptr align 16 %slot, ptr %in, i64 32, i1 false)
  call void @use(ptr %slot)
  ret void
}
define void @tgt(ptr noundef %in) {
  %slot = alloca [32 x i8], align 4
  call void @llvm.memcpy.p0.p0.i64(ptr align 16 %slot, ptr %in, i64 32, i1 false)
  call void @use(ptr %slot)
  ret void
}
