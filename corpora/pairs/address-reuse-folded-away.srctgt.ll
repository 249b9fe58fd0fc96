; expect: unknown
; Callees have seen both addresses, which may be equal. The replay cannot rule out the source's other choice.

declare void @use(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)

define i1 @src() {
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

define i1 @tgt() {
  %p = call ptr @malloc(i64 8)
  call void @use(ptr %p)
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  call void @use(ptr %q)
  ret i1 false
}
