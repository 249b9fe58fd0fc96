; expect: incorrect
; why: A larger size takes from the caller a store that it could see.

define void @src(ptr dead_on_return(4) %this) {
  store i64 7, ptr %this
  ret void
}

define void @tgt(ptr dead_on_return(8) %this) {
  store i64 7, ptr %this
  ret void
}
