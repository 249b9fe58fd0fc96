; expect: incorrect
; why: The second call may give another result, or never return.

declare i32 @get(i32) memory(none)

define i32 @src() {
  %x = call i32 @get(i32 1)
  %y = call i32 @get(i32 2)
  ret i32 %y
}

define i32 @tgt() {
  %x = call i32 @get(i32 1)
  ret i32 %x
}
