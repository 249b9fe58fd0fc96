; expect: incorrect
; why: The new @keep stores %p in a global although it is captures(none).

@saved = global ptr null

define internal void @keep(ptr nocapture %p) {
  store ptr %p, ptr @saved
  ret void
}

define void @f(ptr %p, i32 %x) {
  call void @keep(ptr %p)
  ret void
}
