; expect: correct
; why: Since LLVM 23 calls of destructors carry a sized dead_on_return, which leaves the bytes behind it alone.

declare void @destroy(ptr dead_on_return(8)) nounwind willreturn memory(argmem: read)

define i32 @src(ptr %p) {
  %rest = getelementptr inbounds i8, ptr %p, i64 8
  store i32 5, ptr %rest
  call void @destroy(ptr dead_on_return(8) %p)
  %v = load i32, ptr %rest
  ret i32 %v
}

define i32 @tgt(ptr %p) {
  %rest = getelementptr inbounds i8, ptr %p, i64 8
  store i32 5, ptr %rest
  call void @destroy(ptr dead_on_return(8) %p)
  ret i32 5
}
