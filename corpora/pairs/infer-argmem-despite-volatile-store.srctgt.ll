; expect: incorrect
; why: A volatile access also acts on inaccessible memory.

define void @src(ptr %p) {
  store volatile i32 0, ptr %p
  ret void
}

define void @tgt(ptr %p) memory(argmem: readwrite) {
  store volatile i32 0, ptr %p
  ret void
}
