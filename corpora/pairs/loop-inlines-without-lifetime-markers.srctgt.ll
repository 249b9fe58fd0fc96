; expect: incorrect
; Each call had an alloca without pins, but now all rounds share one.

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
  store i32 %i, ptr %a, !invariant.group !0
  call void @usep(ptr captures(none) %a)
  %j = add i32 %i, 1
  br label %head
end:
  ret void
}

declare i1 @more()
declare void @usep(ptr)
!0 = !{}
define internal void @callee(i32 %i) {
  %a = alloca i32
  store i32 %i, ptr %a, !invariant.group !0
  call void @usep(ptr captures(none) %a)
  ret void
}
