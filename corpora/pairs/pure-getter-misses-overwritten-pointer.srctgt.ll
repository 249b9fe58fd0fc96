; expect: correct
; why: The slot no longer holds the address of %a.

declare ptr @get(ptr) nounwind willreturn memory(argmem: read)

define i32 @src() {
  %a = alloca i32
  %slot = alloca ptr
  store ptr %a, ptr %slot
  store ptr null, ptr %slot
  store i32 1, ptr %a
  %p = call ptr @get(ptr %slot)
  store i32 2, ptr %p
  %v = load i32, ptr %a
  ret i32 %v
}

define i32 @tgt() {
  %a = alloca i32
  %slot = alloca ptr
  store ptr %a, ptr %slot
  store ptr null, ptr %slot
  store i32 1, ptr %a
  %p = call ptr @get(ptr %slot)
  store i32 2, ptr %p
  %v = load i32, ptr %a
  ret i32 1
}
