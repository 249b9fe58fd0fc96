; expect: incorrect
; If the loop makes no round, the load gives undef.

define void @src() {
entry:
  %a = alloca i32
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  %y = and i32 %x, 0
  call void @use(i32 noundef %y)
  ret void
}

define void @tgt() {
entry:
  %a = alloca i32
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  %y = and i32 %x, 0
  call void @use(i32 noundef %y)
  switch i32 %x, label %next []
next:
  ret void
}

declare i1 @more()
declare void @use(i32)
