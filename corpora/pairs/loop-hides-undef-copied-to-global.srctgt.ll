; expect: incorrect
; If the loop makes no round, the load gives undef.

define i32 @src() {
entry:
  %b = alloca i32
  call void @llvm.memcpy.p0.p0.i64(ptr @a, ptr %b, i64 4, i1 false)
  br label %head
head:
  %go = call i1 @more() memory(inaccessiblemem: readwrite)
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr @a
  br label %head
end:
  %x = load i32, ptr @a
  %y = mul i32 %x, 2
  ret i32 %y
}

define i32 @tgt() {
entry:
  %b = alloca i32
  call void @llvm.memcpy.p0.p0.i64(ptr @a, ptr %b, i64 4, i1 false)
  br label %head
head:
  %go = call i1 @more() memory(inaccessiblemem: readwrite)
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr @a
  br label %head
end:
  %x = load i32, ptr @a
  %y = add i32 %x, %x
  ret i32 %y
}

declare i1 @more()
@a = global i32 0
