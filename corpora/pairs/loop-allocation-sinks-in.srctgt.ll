; expect: incorrect unknown
; The callee sees one address in the source, and a new one in each round in the target.

define void @src() {
entry:
  %p = call ptr @malloc(i64 4)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @look(ptr %p)
  br label %head
end:
  ret void
}

define void @tgt() {
entry:
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %p = call ptr @malloc(i64 4)
  call void @look(ptr %p)
  br label %head
end:
  ret void
}

declare i1 @more()
declare noalias ptr @malloc(i64)
declare void @look(ptr readonly captures(address))
