; expect: incorrect
; The marker in a later region makes the alloca dead at the store.

define void @src() {
entry:
  br label %make
make:
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 1, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  ret void
}

define void @tgt() {
entry:
  br label %make
make:
  %a = alloca i32
  store i32 1, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @use(ptr %a)
  ret void
}

declare i1 @more()
declare void @use(ptr)
declare void @llvm.lifetime.start.p0(ptr)
