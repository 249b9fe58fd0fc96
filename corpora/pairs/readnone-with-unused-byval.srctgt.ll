; expect: correct
; why: A copy that the callee may not look at does not count as a read.

declare i32 @g(ptr readnone byval(i32)) nounwind willreturn memory(none)

define i32 @src(ptr %p) {
  %v = call i32 @g(ptr byval(i32) %p)
  ret i32 %v
}

define i32 @tgt(ptr %p) memory(none) {
  %v = call i32 @g(ptr byval(i32) %p)
  ret i32 %v
}
