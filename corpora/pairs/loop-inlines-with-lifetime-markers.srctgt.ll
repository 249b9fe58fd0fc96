; expect: correct
; Each round starts without pins, as each call did.

define void @src() {
entry:
  br label %head
head:
  %i = phi i32 [ 0, %entry ], [ %j, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @callee(i32 %i)
  %j = add i32 %i, 1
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
  call void @llvm.lifetime.start.p0(ptr %a)
  store i32 %i, ptr %a, !invariant.group !0
  call void @usep(ptr captures(none) %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  %j = add i32 %i, 1
  br label %head
end:
  ret void
}

declare i1 @more()
declare void @usep(ptr)
declare void @llvm.lifetime.start.p0(ptr)
declare void @llvm.lifetime.end.p0(ptr)
!0 = !{}
define internal void @callee(i32 %i) {
  %a = alloca i32
  store i32 %i, ptr %a, !invariant.group !0
  call void @usep(ptr captures(none) %a)
  ret void
}
