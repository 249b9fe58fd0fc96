; expect: correct
; why: A comparison whose result does not get out captures nothing.

define void @src(ptr captures(none) %p, ptr captures(none) %q) {
  store i32 1, ptr %p
  ret void
}

define void @tgt(ptr captures(none) %p, ptr captures(none) %q) {
  %c = icmp ult ptr %p, %q
  %n = ptrtoint ptr %p to i64
  store i32 1, ptr %p
  ret void
}
