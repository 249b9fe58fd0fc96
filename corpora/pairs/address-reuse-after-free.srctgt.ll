; expect: incorrect
; The second block may get the address of the freed one, so the target may return true.

define i1 @src() {
  %p = call ptr @malloc(i64 8)
  call void @use(ptr %p)
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  call void @use(ptr %q)
  ret i1 false
}

define i1 @tgt() {
  %p = call ptr @malloc(i64 8)
  call void @use(ptr %p)
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  call void @use(ptr %q)
  %e = icmp eq ptr %p, %q
  %n = icmp ne ptr %p, null
  %r = and i1 %e, %n
  ret i1 %r
}

declare void @use(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)
