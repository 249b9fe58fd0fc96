; expect: incorrect
; why: A pointer keeps its group in a byte value, so the launder matters.

declare ptr @llvm.launder.invariant.group.p0(ptr)

define ptr @src(ptr %p) {
  %fresh = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %raw = bitcast ptr %fresh to b64
  %back = bitcast b64 %raw to ptr
  ret ptr %back
}

define ptr @tgt(ptr %p) {
  ret ptr %p
}
