; expect: incorrect
; why: What a destructor writes beyond its dead_on_return is seen by the caller, so the inlined copy must write it.

define void @destroy(ptr dead_on_return(4) %this) {
  store i64 -1, ptr %this
  ret void
}

define void @src(ptr %p) {
  call void @destroy(ptr dead_on_return(4) %p)
  ret void
}

define void @tgt(ptr %p) {
  ret void
}
