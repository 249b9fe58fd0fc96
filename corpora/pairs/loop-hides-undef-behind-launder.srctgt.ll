; expect: incorrect
; If the loop makes no round, the sum may be odd.

define i32 @src() {
entry:
  %a = alloca i32
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %a)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %q
  br label %head
end:
  %x = load i32, ptr %q
  %v = mul i32 %x, 2
  ret i32 %v
}

define i32 @tgt() {
entry:
  %a = alloca i32
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %a)
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 1, ptr %q
  br label %head
end:
  %x = load i32, ptr %q
  %v = add i32 %x, %x
  ret i32 %v
}

declare i1 @more()
declare ptr @llvm.launder.invariant.group.p0(ptr)
