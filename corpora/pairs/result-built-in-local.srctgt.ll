; expect: correct
; why: The destination is only read, so no pin can meet those of the callee.
declare void @build(ptr captures(none) initializes((0, 8))) nounwind willreturn memory(argmem: readwrite)
define i64 @src() {
  %result = alloca [8 x i8], align 8
  %tmp = alloca [8 x i8], align 8
  call void @build(ptr %tmp)
  call void @llvm.memcpy.p0.p0.i64(ptr %result, ptr %tmp, i64 8, i1 false)
  %value = load i64, ptr %result
  ret i64 %value
}
define i64 @tgt() {
  %result = alloca [8 x i8], align 8
  call void @build(ptr %result)
  %value = load i64, ptr %result
  ret i64 %value
}
