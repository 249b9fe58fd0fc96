; expect: incorrect
; why: Once @forward is inlined, %a belongs to the function that makes the tail call.

declare void @use(ptr)

define void @forward(ptr %p) {
  tail call void @use(ptr %p)
  ret void
}

define void @src() {
  %a = alloca i32
  call void @forward(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca i32
  tail call void @use(ptr %a)
  ret void
}
