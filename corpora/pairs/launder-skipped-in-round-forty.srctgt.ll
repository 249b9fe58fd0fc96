; expect: incorrect
; In one late round the target passes the caller's group instead of a new one.

declare void @use(ptr)
define void @src(ptr noundef %p, i64 noundef %n) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  call void @use(ptr %q)
  %next = add i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(ptr noundef %p, i64 noundef %n) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %late = icmp eq i64 %i, 40
  %r = select i1 %late, ptr %p, ptr %q
  call void @use(ptr %r)
  %next = add i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}
