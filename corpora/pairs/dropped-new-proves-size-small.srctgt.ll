; expect: incorrect
; For a negative %n the source throws or returns true.

declare ptr @_Znwm(i64)
declare void @_ZdlPv(ptr)

define i1 @src(i64 noundef %n) {
  %p = call ptr @_Znwm(i64 %n) builtin
  %end = getelementptr i8, ptr %p, i64 %n
  %wraps = icmp ult ptr %end, %p
  call void @_ZdlPv(ptr %p) builtin
  %huge = icmp slt i64 %n, 0
  %r = or i1 %huge, %wraps
  ret i1 %r
}

define i1 @tgt(i64 noundef %n) {
  ret i1 false
}
