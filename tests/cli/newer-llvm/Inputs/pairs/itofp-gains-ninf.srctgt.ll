; expect: incorrect
; why: A large integer becomes an infinite half, which the new flag turns into poison.

define half @src() {
  %f = uitofp i32 100000 to half
  ret half %f
}

define half @tgt() {
  %f = uitofp ninf nneg i32 100000 to half
  ret half %f
}
