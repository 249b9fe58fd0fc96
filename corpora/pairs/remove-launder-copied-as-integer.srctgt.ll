; expect: unknown
; The integer keeps its group. The replay allows for equal integers being exchanged.

define void @src(ptr %p, ptr %out) {
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %slot = alloca ptr
  store ptr %q, ptr %slot
  %i = load i64, ptr %slot
  store i64 %i, ptr %out
  ret void
}

define void @tgt(ptr %p, ptr %out) {
  %slot = alloca ptr
  store ptr %p, ptr %slot
  %i = load i64, ptr %slot
  store i64 %i, ptr %out
  ret void
}
