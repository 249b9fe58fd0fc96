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
  %x = load i32, ptr %a, !noundef !0
  %y = and i32 %x, 0
  call void @use(i32 noundef %y)
  ret void
}

declare void @use(i32)
declare i1 @more()
!0 = !{}
