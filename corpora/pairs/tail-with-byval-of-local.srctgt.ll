; expect: correct
; why: A tail call may take an alloca by value.

declare i32 @get(ptr byval(i32)) nounwind willreturn memory(read)

define i32 @src(i32 %x) {
  %a = alloca i32
  store i32 %x, ptr %a
  %v = call i32 @get(ptr byval(i32) %a)
  ret i32 %v
}

define i32 @tgt(i32 %x) {
  %a = alloca i32
  store i32 %x, ptr %a
  %v = tail call i32 @get(ptr byval(i32) %a)
  ret i32 %v
}
