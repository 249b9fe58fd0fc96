; expect: incorrect
; If the loop makes no round, the sum may be odd.

define i32 @src() {
entry:
  %m = call ptr @malloc(i64 4)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %m
  br label %head
end:
  %x = load i32, ptr %m
  %v = mul i32 %x, 2
  ret i32 %v
}

define i32 @tgt() {
entry:
  %m = call ptr @malloc(i64 4)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %m
  br label %head
end:
  %x = load i32, ptr %m
  %v = add i32 %x, %x
  ret i32 %v
}

declare i1 @more()
declare noalias ptr @malloc(i64)
