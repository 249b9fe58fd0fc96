; expect: incorrect
; %other may be less than %al.

declare ptr @_ZnwmSt11align_val_t(i64, i64)

define ptr @src(i64 noundef %al, i64 noundef %other) {
  %p = call ptr @_ZnwmSt11align_val_t(i64 4096, i64 %al) builtin
  ret ptr %p
}

define ptr @tgt(i64 noundef %al, i64 noundef %other) {
  %p = call ptr @_ZnwmSt11align_val_t(i64 4096, i64 %other) builtin
  ret ptr %p
}
