; expect: incorrect
; The new block may get the address of the caller's freed one.

declare void @use(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)

define i1 @src(ptr noundef %p) {
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  call void @use(ptr %q)
  ret i1 false
}

define i1 @tgt(ptr noundef %p) {
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  call void @use(ptr %q)
  %e = icmp eq ptr %p, %q
  %n = icmp ne ptr %p, null
  %r = and i1 %e, %n
  ret i1 %r
}
