; expect: correct
; Only a `tail` is dropped. Neither pure call stands for the third, which is observed.

declare void @note(i32) nounwind willreturn

define void @src() {
  tail call void @note(i32 0) memory(none)
  call void @note(i32 0) memory(none)
  call void @note(i32 1)
  ret void
}

define void @tgt() {
  call void @note(i32 0) memory(none)
  call void @note(i32 0) memory(none)
  call void @note(i32 1)
  ret void
}
