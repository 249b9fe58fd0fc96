; expect: correct unknown
; The first call of the source is pure, so that of the target is too, and neither stands for the second.

declare void @note(i32) nounwind willreturn

define void @src() {
  call void @note(i32 0) memory(none)
  call void @note(i32 1)
  ret void
}

define void @tgt() {
  call void @note(i32 0)
  call void @note(i32 1)
  ret void
}
