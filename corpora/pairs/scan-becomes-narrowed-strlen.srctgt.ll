; expect: incorrect unknown
; The target is wrong for a string of 16 characters.

define i64 @src(ptr noundef %s) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %at = getelementptr inbounds i8, ptr %s, i64 %i
  %char = load i8, ptr %at
  %next = add i64 %i, 1
  %ends = icmp eq i8 %char, 0
  br i1 %ends, label %done, label %loop
done:
  ret i64 %i
}

define i64 @tgt(ptr noundef %s) {
  %length = call i64 @strlen(ptr %s)
  %low = and i64 %length, 15
  ret i64 %low
}

declare i64 @strlen(ptr)
