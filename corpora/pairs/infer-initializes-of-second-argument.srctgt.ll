; expect: correct
; The callee writes through %p, also where %other points into the same object.

declare void @init(ptr, ptr captures(none) initializes((0, 4)))

define void @src(ptr %other, ptr %p) {
  call void @init(ptr %other, ptr %p)
  ret void
}

define void @tgt(ptr %other, ptr initializes((0, 4)) %p) {
  call void @init(ptr %other, ptr %p)
  ret void
}
