; expect: correct
; why: The result stays in the new group.

declare ptr @strchr(ptr, i32)

define ptr @src(ptr %p, i32 %c) {
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %r = call ptr @strchr(ptr %q, i32 %c)
  ret ptr %r
}

define ptr @tgt(ptr %p, i32 %c) {
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %r = tail call ptr @strchr(ptr %q, i32 %c)
  ret ptr %r
}
