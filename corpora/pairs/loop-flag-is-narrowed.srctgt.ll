; expect: correct
; The byte that goes round the loop holds one bit.

declare void @use(i32)
declare i8 @poll()

define void @src() {
entry:
  br label %loop
loop:
  %last = phi i8 [ 0, %entry ], [ %kept, %loop ]
  %shown = zext i8 %last to i32
  call void @use(i32 %shown)
  %state = call i8 @poll()
  %kept = and i8 %state, 1
  %more = icmp ne i8 %state, 0
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt() {
entry:
  br label %loop
loop:
  %last = phi i1 [ 0, %entry ], [ %kept, %loop ]
  %shown = zext i1 %last to i32
  call void @use(i32 %shown)
  %state = call i8 @poll()
  %kept = trunc i8 %state to i1
  %more = icmp ne i8 %state, 0
  br i1 %more, label %loop, label %done
done:
  ret void
}
