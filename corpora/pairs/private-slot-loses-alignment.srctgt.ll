; expect: incorrect
; The copy promises an alignment that the local has lost.

define i8 @src(ptr noundef %in) {
  %slot = alloca [32 x i8], align 16
  call void @llvm.memcpy.p0.p0.i64(ptr align 16 %slot, ptr %in, i64 32, i1 false)
  %v = load i8, ptr %slot
  ret i8 %v
}

define i8 @tgt(ptr noundef %in) {
  %slot = alloca [32 x i8], align 4
  call void @llvm.memcpy.p0.p0.i64(ptr align 16 %slot, ptr %in, i64 32, i1 false)
  %v = load i8, ptr %slot
  ret i8 %v
}
