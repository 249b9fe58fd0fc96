; expect: incorrect
; The inner loop wipes the first pin, so the outer loop's next round loads 2.

define void @src() {
entry:
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 1, ptr %a, !invariant.group !0
  br label %outer
outer:
  %v = load i32, ptr %a, !invariant.group !0
  call void @use(i32 %v)
  br label %inner
inner:
  %go = call i1 @more()
  br i1 %go, label %body, label %latch
body:
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 2, ptr %a, !invariant.group !0
  br label %inner
latch:
  %again = call i1 @more()
  br i1 %again, label %outer, label %end
end:
  ret void
}

define void @tgt() {
entry:
  %a = alloca i32
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 1, ptr %a, !invariant.group !0
  br label %outer
outer:
  %v = load i32, ptr %a, !invariant.group !0
  call void @use(i32 1)
  br label %inner
inner:
  %go = call i1 @more()
  br i1 %go, label %body, label %latch
body:
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 2, ptr %a, !invariant.group !0
  br label %inner
latch:
  %again = call i1 @more()
  br i1 %again, label %outer, label %end
end:
  ret void
}

declare void @use(i32)
declare i1 @more()
declare void @llvm.lifetime.start.p0(ptr)
declare void @llvm.lifetime.end.p0(ptr)
!0 = !{}
