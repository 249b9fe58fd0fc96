; expect: incorrect unknown
; The new allocation may get the address of the freed one.

define i32 @src(ptr %a) {
entry:
  call void @free(ptr %a)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  %q = call ptr @malloc(i64 4)
  call void @usep(ptr %q)
  %same = icmp eq ptr %q, %a
  %got = icmp ne ptr %q, null
  %both = and i1 %same, %got
  %z = select i1 %both, i32 1, i32 0
  ret i32 %z
}

define i32 @tgt(ptr %a) {
entry:
  call void @free(ptr %a)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  %q = call ptr @malloc(i64 4)
  call void @usep(ptr %q)
  %same = icmp eq ptr %q, %a
  %got = icmp ne ptr %q, null
  %both = and i1 %same, %got
  %z = select i1 %both, i32 2, i32 0
  ret i32 %z
}

declare i1 @more()
declare void @usep(ptr)
declare noalias ptr @malloc(i64)
declare void @free(ptr)
