declare void @use(ptr, ptr)
declare ptr @llvm.strip.invariant.group.p0(ptr)

define void @f(ptr %p) {
  %first = call ptr @llvm.strip.invariant.group.p0(ptr %p)
  %second = call ptr @llvm.strip.invariant.group.p0(ptr %p)
  call void @use(ptr %first, ptr %second)
  ret void
}
