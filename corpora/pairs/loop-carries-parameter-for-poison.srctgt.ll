; expect: incorrect unknown
; The parameter refines poison, but to store it is to capture it.

define void @src(ptr captures(none) %p) {
entry:
  br label %head
head:
  %q = phi ptr [ poison, %entry ], [ null, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  store ptr %q, ptr @g
  ret void
}

define void @tgt(ptr captures(none) %p) {
entry:
  br label %head
head:
  %q = phi ptr [ %p, %entry ], [ null, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  store ptr %q, ptr @g
  ret void
}

declare i1 @more()
@g = global ptr null
