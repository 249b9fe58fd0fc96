; expect: incorrect unknown
; An integer that is only moved keeps the group of its pointer.

define void @src(ptr %p, ptr %out) {
entry:
  %a = alloca ptr
  %l = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  store ptr %l, ptr %a
  %i = load i64, ptr %a
  br label %head
head:
  %x = phi i64 [ %i, %entry ], [ 0, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  store i64 %x, ptr %out
  ret void
}

define void @tgt(ptr %p, ptr %out) {
entry:
  %a = alloca ptr
  %l = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  store ptr %p, ptr %a
  %i = load i64, ptr %a
  br label %head
head:
  %x = phi i64 [ %i, %entry ], [ 0, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  store i64 %x, ptr %out
  ret void
}

declare i1 @more()
declare ptr @llvm.launder.invariant.group.p0(ptr)
