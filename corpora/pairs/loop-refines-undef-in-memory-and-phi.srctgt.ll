; expect: incorrect
; The alloca and the phi both refine the undef, but they are not equal.

define i32 @src() {
entry:
  %a = alloca i32
  br label %head
head:
  %seen = load i32, ptr %a
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 7, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  %m = and i32 %x, 0
  call void @use(i32 noundef %m)
  ret i32 0
}

define i32 @tgt() {
entry:
  %a = alloca i32
  store i32 1, ptr %a
  br label %head
head:
  %t = phi i32 [ 2, %entry ], [ 7, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 7, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  call void @use(i32 noundef 0)
  %d = sub i32 %x, %t
  ret i32 %d
}

declare i1 @more()
declare void @use(i32)
