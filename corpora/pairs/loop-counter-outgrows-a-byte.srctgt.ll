; expect: incorrect
; Only the last round shows the mask.

declare void @use(i32)

define void @src() {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %shown = and i32 %i, 255
  call void @use(i32 %shown)
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, 257
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt() {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %shown = add i32 %i, 0
  call void @use(i32 %shown)
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, 257
  br i1 %more, label %loop, label %done
done:
  ret void
}
