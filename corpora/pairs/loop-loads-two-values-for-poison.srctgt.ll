; expect: incorrect unknown
; The source pins poison in every round, and the target pins 0 and then 1.

define void @src(ptr %p) {
entry:
  store i32 poison, ptr %p
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %seen = load i32, ptr %p, !invariant.group !0
  store i32 poison, ptr %p
  br label %head
end:
  ret void
}

define void @tgt(ptr %p) {
entry:
  store i32 0, ptr %p
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %seen = load i32, ptr %p, !invariant.group !0
  store i32 1, ptr %p
  br label %head
end:
  ret void
}

declare i1 @more() memory(inaccessiblemem: readwrite)
!0 = !{}
