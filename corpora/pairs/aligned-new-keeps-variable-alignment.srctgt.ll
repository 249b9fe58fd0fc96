; expect: correct
; The alignment is only spelled differently.

declare ptr @_ZnwmSt11align_val_t(i64, i64)

define ptr @src(i64 noundef %al) {
  %twice = add i64 %al, %al
  %p = call ptr @_ZnwmSt11align_val_t(i64 4096, i64 %twice) builtin
  ret ptr %p
}

define ptr @tgt(i64 noundef %al) {
  %twice = shl i64 %al, 1
  %p = call ptr @_ZnwmSt11align_val_t(i64 4096, i64 %twice) builtin
  ret ptr %p
}
