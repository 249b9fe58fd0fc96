; expect: incorrect
; The callee reaches the alloca through @g.

define void @src() {
entry:
  %a = alloca i32
  store ptr %a, ptr @g
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  call void @use(i32 0)
  ret void
}

define void @tgt() {
entry:
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  store ptr %a, ptr @g
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  tail call void @use(i32 0)
  ret void
}

declare void @use(i32)
declare i1 @more()
declare void @llvm.lifetime.start.p0(ptr)
@g = global ptr null
