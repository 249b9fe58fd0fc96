; expect: correct
; why: It has returned once, and nothing that it reads has changed.

declare i32 @get(ptr) memory(argmem: read)

define i32 @src(ptr %p) {
  %x = call i32 @get(ptr %p)
  %y = call i32 @get(ptr %p)
  %r = add i32 %x, %y
  ret i32 %r
}

define i32 @tgt(ptr %p) {
  %x = call i32 @get(ptr %p)
  %r = add i32 %x, %x
  ret i32 %r
}
