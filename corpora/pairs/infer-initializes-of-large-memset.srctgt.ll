; expect: correct
; why: One write covers all of the promised bytes.

define void @src(ptr %p) {
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 65536, i1 false)
  ret void
}

define void @tgt(ptr initializes((0, 65536)) %p) {
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 65536, i1 false)
  ret void
}
