declare void @use(ptr, ptr)
declare ptr @llvm.launder.invariant.group.p0(ptr)

define void @f(ptr %p) {
  %first = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  call void @use(ptr %first, ptr %first)
  ret void
}
