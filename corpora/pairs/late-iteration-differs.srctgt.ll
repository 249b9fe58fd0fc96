; expect: incorrect
; The two sides differ only when the loop leaves in its sixth round.

define i32 @src(i32 noundef %stop) {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %n, %next ]
  %hit = icmp eq i32 %i, %stop
  br i1 %hit, label %out, label %next
next:
  %n = add i32 %i, 1
  %end = icmp eq i32 %n, 8
  br i1 %end, label %none, label %loop
out:
  ret i32 %i
none:
  ret i32 -1
}

define i32 @tgt(i32 noundef %stop) {
  %in = icmp ult i32 %stop, 5
  %r = select i1 %in, i32 %stop, i32 -1
  ret i32 %r
}
