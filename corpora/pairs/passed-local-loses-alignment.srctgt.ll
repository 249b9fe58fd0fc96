; expect: incorrect
; The callee may rely on the alignment, though no access here does.

declare void @use(ptr)

define void @src() {
  %a = alloca [32 x i8], align 32
  call void @use(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca [32 x i8], align 1
  call void @use(ptr %a)
  ret void
}
