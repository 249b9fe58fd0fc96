; expect: incorrect
; why: The callee may return the pointer in @slot.

@slot = global ptr null
declare ptr @get() nounwind willreturn memory(read)

define i32 @src() {
  %a = alloca i32
  store ptr %a, ptr @slot
  store i32 1, ptr %a
  %p = call ptr @get()
  store i32 2, ptr %p
  %v = load i32, ptr %a
  store ptr null, ptr @slot
  ret i32 %v
}

define i32 @tgt() {
  %a = alloca i32
  store ptr %a, ptr @slot
  store i32 1, ptr %a
  %p = call ptr @get()
  store i32 2, ptr %p
  %v = load i32, ptr %a
  store ptr null, ptr @slot
  ret i32 1
}
