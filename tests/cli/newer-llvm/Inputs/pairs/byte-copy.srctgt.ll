; expect: correct
; why: A value of the byte type of LLVM 23 carries a pointer through unchanged.

define ptr @src(ptr %slot, ptr %p) {
  store ptr %p, ptr %slot
  %raw = load b64, ptr %slot
  %back = bitcast b64 %raw to ptr
  ret ptr %back
}

define ptr @tgt(ptr %slot, ptr %p) {
  store ptr %p, ptr %slot
  ret ptr %p
}
