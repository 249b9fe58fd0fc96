; expect: incorrect
; why: What @set stores is poison once it has returned.

define i32 @set(ptr dead_on_return %p) {
  store i32 5, ptr %p
  ret i32 5
}

define i32 @src() {
  %a = alloca i32
  %v = call i32 @set(ptr %a)
  ret i32 %v
}

define i32 @tgt() {
  %a = alloca i32
  %v = call i32 @set(ptr %a)
  %w = load i32, ptr %a
  ret i32 %w
}
