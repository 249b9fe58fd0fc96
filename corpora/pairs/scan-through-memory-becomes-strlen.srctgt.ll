; expect: correct bounded
; The loop of the source is as clang emits it, with two blocks and its counter in an alloca.

define i64 @src(ptr noundef %s) {
entry:
  %counter = alloca i64
  store i64 0, ptr %counter
  br label %loop
loop:
  %i = load i64, ptr %counter
  %at = getelementptr inbounds i8, ptr %s, i64 %i
  %char = load i8, ptr %at
  %ends = icmp eq i8 %char, 0
  br i1 %ends, label %done, label %step
step:
  %next = add i64 %i, 1
  store i64 %next, ptr %counter
  br label %loop
done:
  ret i64 %i
}

define i64 @tgt(ptr noundef %s) {
  %length = call i64 @strlen(ptr %s)
  ret i64 %length
}

declare i64 @strlen(ptr)
