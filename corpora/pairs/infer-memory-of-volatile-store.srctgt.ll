; expect: correct
; why: This is what function-attrs infers.

define void @src(ptr %p) {
  store volatile i32 0, ptr %p
  ret void
}

define void @tgt(ptr %p) memory(argmem: readwrite, inaccessiblemem: readwrite) {
  store volatile i32 0, ptr %p
  ret void
}
