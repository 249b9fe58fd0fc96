; expect: incorrect unknown
; why: With the larger size, what the callee writes to the second half is poison for the load.

declare void @destroy(ptr)

define i32 @src(ptr %p) {
  call void @destroy(ptr dead_on_return(4) %p)
  %rest = getelementptr i8, ptr %p, i64 4
  %v = load i32, ptr %rest
  ret i32 %v
}

define i32 @tgt(ptr %p) {
  call void @destroy(ptr dead_on_return(8) %p)
  %rest = getelementptr i8, ptr %p, i64 4
  %v = load i32, ptr %rest
  ret i32 %v
}
