; expect: incorrect
; why: Only the first call is said to ignore its argument.

declare i32 @get(ptr) nounwind willreturn memory(argmem: read)

define i32 @src(ptr %p, ptr %q) {
  %x = call i32 @get(ptr readnone %p)
  %y = call i32 @get(ptr %q)
  %r = add i32 %x, %y
  ret i32 %r
}

define i32 @tgt(ptr %p, ptr %q) {
  %x = call i32 @get(ptr readnone %p)
  %y = call i32 @get(ptr readnone %q)
  %r = add i32 %x, %y
  ret i32 %r
}
