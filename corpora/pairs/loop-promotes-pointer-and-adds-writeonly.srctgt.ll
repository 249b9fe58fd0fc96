; expect: correct
; The phi that replaces the alloca is only written through.

define void @src(ptr %p) {
entry:
  %a = alloca ptr
  store ptr %p, ptr %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %q = load ptr, ptr %a
  store i8 0, ptr %q
  %n = getelementptr i8, ptr %q, i64 1
  store ptr %n, ptr %a
  br label %head
end:
  ret void
}

define void @tgt(ptr writeonly %p) {
entry:
  br label %head
head:
  %q = phi ptr [ %p, %entry ], [ %n, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  store i8 0, ptr %q
  %n = getelementptr i8, ptr %q, i64 1
  br label %head
end:
  ret void
}

declare i1 @more()
