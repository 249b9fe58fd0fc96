; expect: incorrect unknown
; The source pins poison in every round, and the target pins 0 and then 1.

define void @src(ptr %p) {
entry:
  br label %head
head:
  %x = phi i32 [ poison, %entry ], [ poison, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 %x, ptr %p, !invariant.group !0
  br label %head
end:
  ret void
}

define void @tgt(ptr %p) {
entry:
  br label %head
head:
  %x = phi i32 [ 0, %entry ], [ 1, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i32 %x, ptr %p, !invariant.group !0
  br label %head
end:
  ret void
}

declare i1 @more()
!0 = !{}
