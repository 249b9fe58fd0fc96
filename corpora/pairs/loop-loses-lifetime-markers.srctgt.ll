; expect: incorrect
; Without the restart, the pin of one round meets the next round's store.

define void @src() {
entry:
  %a = alloca i32
  br label %head
head:
  %i = phi i32 [ 0, %entry ], [ %j, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 %i, ptr %a, !invariant.group !0
  %j = add i32 %i, 1
  call void @llvm.lifetime.end.p0(ptr %a)
  br label %head
end:
  ret void
}

define void @tgt() {
entry:
  %a = alloca i32
  br label %head
head:
  %i = phi i32 [ 0, %entry ], [ %j, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 %i, ptr %a, !invariant.group !0
  %j = add i32 %i, 1
  br label %head
end:
  ret void
}

declare i1 @more()
declare void @llvm.lifetime.start.p0(ptr)
declare void @llvm.lifetime.end.p0(ptr)
!0 = !{}
