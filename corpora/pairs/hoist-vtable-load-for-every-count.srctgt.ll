; expect: correct
; The tag lets the vtable pointer be loaded once, however often the loop runs.

define void @src(ptr noundef %p, i64 noundef %n) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %vt = load ptr, ptr %p, align 8, !invariant.group !0
  %f = load ptr, ptr %vt, align 8, !invariant.load !0
  call void %f(ptr %p)
  %next = add i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(ptr noundef %p, i64 noundef %n) {
entry:
  %vt = load ptr, ptr %p, align 8, !invariant.group !0
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %f = load ptr, ptr %vt, align 8, !invariant.load !0
  call void %f(ptr %p)
  %next = add i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}
!0 = !{}
