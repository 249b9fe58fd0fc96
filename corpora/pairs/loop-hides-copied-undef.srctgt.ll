; expect: incorrect
; If the loop makes no round, the load gives undef.

define i32 @src() {
entry:
  %a = alloca i32
  %b = alloca i32
  %u = load i32, ptr %b
  store i32 %u, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  %y = mul i32 %x, 2
  ret i32 %y
}

define i32 @tgt() {
entry:
  %a = alloca i32
  %b = alloca i32
  %u = load i32, ptr %b
  store i32 %u, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %a
  br label %head
end:
  %x = load i32, ptr %a
  %y = add i32 %x, %x
  ret i32 %y
}

declare i1 @more()
