; expect: correct bounded
; The registers repeat in each round of the source, but its counter in memory does not.

define void @src(i1 noundef %runs) {
entry:
  %count = alloca i64
  store i64 1, ptr %count
  br i1 %runs, label %loop, label %done
loop:
  %more = call i1 @step(ptr %count)
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(i1 noundef %runs) {
  ret void
}

define internal i1 @step(ptr %count) {
  %old = load i64, ptr %count
  %new = add i64 %old, 1
  store i64 %new, ptr %count
  %more = icmp ne i64 %new, 0
  ret i1 %more
}
