; expect: incorrect
; Each round of the target may choose another value.
; Only the solver finds the input.

define void @src(i32 %x) {
entry:
  %f = freeze i32 %x
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @use(i32 %f)
  br label %head
end:
  ret void
}

define void @tgt(i32 %x) {
entry:
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %f = freeze i32 %x
  call void @use(i32 %f)
  br label %head
end:
  ret void
}

declare void @use(i32)
declare i1 @more()
