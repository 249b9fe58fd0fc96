; expect: correct
; why: Whatever lets the source read through the loaded pointer lets the target too.

define i32 @src(ptr %p) memory(argmem: read) {
  %q = load ptr, ptr %p
  %v = load i32, ptr %q
  %r = mul i32 %v, 2
  ret i32 %r
}

define i32 @tgt(ptr %p) memory(argmem: read) {
  %q = load ptr, ptr %p
  %v = load i32, ptr %q
  %r = shl i32 %v, 1
  ret i32 %r
}
