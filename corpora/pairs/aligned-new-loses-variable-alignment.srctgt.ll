; expect: incorrect
; The source's block is aligned to %al, and the target's is not.

declare ptr @_ZnwmSt11align_val_t(i64, i64)
declare ptr @_Znwm(i64)

define ptr @src(i64 noundef %al) {
  %p = call ptr @_ZnwmSt11align_val_t(i64 4096, i64 %al) builtin
  ret ptr %p
}

define ptr @tgt(i64 noundef %al) {
  %p = call ptr @_Znwm(i64 4096) builtin
  ret ptr %p
}
