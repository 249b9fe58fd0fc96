; expect: incorrect
; why: The callee may use %a, which has escaped.

declare void @use(ptr)
declare void @work()

define void @src() {
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  call void @work()
  ret void
}

define void @tgt() {
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  tail call void @work()
  ret void
}
