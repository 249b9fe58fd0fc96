; expect: correct
; Nobody else has seen the blocks, so the source may place them apart.

declare void @use(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)

define i1 @src() {
  %p = call ptr @malloc(i64 8)
  call void @free(ptr %p)
  %q = call ptr @malloc(i64 8)
  %e = icmp eq ptr %p, %q
  %n = icmp ne ptr %p, null
  %r = and i1 %e, %n
  call void @free(ptr %q)
  ret i1 %r
}

define i1 @tgt() {
  ret i1 false
}
