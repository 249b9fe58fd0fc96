; expect: correct
; why: What a destructor writes within its dead_on_return is poison afterwards, so the inlined copy may skip it.

define void @destroy(ptr dead_on_return(8) %this) {
  store i64 7, ptr %this
  ret void
}

define void @src(ptr %p) {
  call void @destroy(ptr dead_on_return(8) %p)
  ret void
}

define void @tgt(ptr %p) {
  ret void
}
