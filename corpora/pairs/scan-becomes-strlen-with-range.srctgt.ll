; expect: incorrect unknown
; The source must not take the word of a declaration that only the target calls.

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
  ret i64 %length
}

declare range(i64 0, 16) i64 @strlen(ptr)
