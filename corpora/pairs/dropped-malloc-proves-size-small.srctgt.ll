; expect: incorrect
; For a negative %n malloc fails and the source returns true; the target returns false.

define i1 @src(i64 noundef %n, ptr noundef %x) {
  %p = call ptr @malloc(i64 %n)
  %q = getelementptr i8, ptr %p, i64 %n
  %w = icmp ult ptr %q, %p
  call void @free(ptr %p)
  %c = icmp slt i64 %n, 0
  %r = or i1 %c, %w
  ret i1 %r
}

define i1 @tgt(i64 noundef %n, ptr noundef %x) {
  ret i1 false
}

declare ptr @malloc(i64)
declare void @free(ptr)
