; expect: correct
; why: If @init unwinds, so does the function.

declare void @init(ptr captures(none) initializes((0, 4)))

define void @src(ptr %p) {
  call void @init(ptr %p)
  ret void
}

define void @tgt(ptr initializes((0, 4)) %p) {
  call void @init(ptr %p)
  ret void
}
