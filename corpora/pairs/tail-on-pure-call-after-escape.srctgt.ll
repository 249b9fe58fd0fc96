; expect: incorrect
; why: The callee may read %a, which has escaped.

declare i32 @peek() nounwind willreturn memory(read)
declare void @use(ptr)

define i32 @src() {
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  %v = call i32 @peek()
  ret i32 %v
}

define i32 @tgt() {
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  %v = tail call i32 @peek()
  ret i32 %v
}
