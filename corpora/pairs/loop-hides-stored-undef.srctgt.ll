; expect: incorrect
; The sum of two uses of undef may be odd.

define i32 @src(ptr noalias %p) {
entry:
  store i32 undef, ptr %p
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %p
  br label %head
end:
  %x = load i32, ptr %p
  %v = mul i32 %x, 2
  ret i32 %v
}

define i32 @tgt(ptr noalias %p) {
entry:
  store i32 undef, ptr %p
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %p
  br label %head
end:
  %x = load i32, ptr %p
  %v = add i32 %x, %x
  ret i32 %v
}

declare i1 @more()
