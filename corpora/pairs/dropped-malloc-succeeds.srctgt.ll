; expect: correct
; An allocation that is dropped is taken to succeed, whatever its size.

declare ptr @malloc(i64)
declare void @free(ptr)

define i1 @src(i64 noundef %n) {
  %p = call ptr @malloc(i64 %n)
  %failed = icmp eq ptr %p, null
  call void @free(ptr %p)
  ret i1 %failed
}

define i1 @tgt(i64 noundef %n) {
  ret i1 false
}
