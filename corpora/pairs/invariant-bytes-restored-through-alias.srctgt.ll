; expect: incorrect unknown
; why: The target changes invariant bytes for a moment, and restores them through another pointer.
define i8 @src(ptr %p, ptr %q) {
  %same = icmp eq ptr %p, %q
  call void @llvm.assume(i1 %same)
  %old = load i8, ptr %p, !invariant.load !0, !noundef !0
  store i8 %old, ptr %p
  store i8 %old, ptr %q
  ret i8 %old
}
define i8 @tgt(ptr %p, ptr %q) {
  %old = load i8, ptr %p, !invariant.load !0, !noundef !0
  store i8 0, ptr %p
  store i8 %old, ptr %q
  ret i8 %old
}
!0 = !{}
