; expect: correct
; why: The callee is bound by the attributes of its caller on both sides.

declare i32 @use(ptr)

define i32 @src(ptr readonly captures(none) %p) memory(argmem: read) nofree {
  %v = call i32 @use(ptr %p)
  %r = mul i32 %v, 2
  ret i32 %r
}

define i32 @tgt(ptr readonly captures(none) %p) memory(argmem: read) nofree {
  %v = call i32 @use(ptr %p)
  %r = shl i32 %v, 1
  ret i32 %r
}
