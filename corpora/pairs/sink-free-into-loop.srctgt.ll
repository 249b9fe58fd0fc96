; expect: incorrect
; The second round frees the object again.

declare noalias ptr @malloc(i64)
declare void @free(ptr)
declare noundef i1 @again()

define void @src() {
entry:
  %object = call ptr @malloc(i64 8)
  call void @free(ptr %object)
  br label %loop
loop:
  %more = call i1 @again()
  br i1 %more, label %loop, label %exit
exit:
  ret void
}

define void @tgt() {
entry:
  %object = call ptr @malloc(i64 8)
  br label %loop
loop:
  call void @free(ptr %object)
  %more = call i1 @again()
  br i1 %more, label %loop, label %exit
exit:
  ret void
}
