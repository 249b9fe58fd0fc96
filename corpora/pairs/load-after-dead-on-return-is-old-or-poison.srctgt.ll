; expect: correct
; why: The callee leaves either the old value or poison.

declare void @d(ptr dead_on_return captures(none))

define i32 @src() {
  %a = alloca i32
  store i32 7, ptr %a
  call void @d(ptr %a)
  %v = load i32, ptr %a
  ret i32 %v
}

define i32 @tgt() {
  %a = alloca i32
  store i32 7, ptr %a
  call void @d(ptr %a)
  %v = load i32, ptr %a
  ret i32 7
}
