; expect: incorrect unknown
; why: The source lets its callee free the object.

declare void @free(ptr)

define void @src(ptr %p) {
  call void @free(ptr %p)
  ret void
}

define void @tgt(ptr nofreeobj %p) {
  call void @free(ptr %p)
  ret void
}
