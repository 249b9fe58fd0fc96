; expect: correct
; The loop counts wide characters.

define i64 @src(ptr noundef %s) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %at = getelementptr inbounds i32, ptr %s, i64 %i
  %char = load i32, ptr %at
  %next = add i64 %i, 1
  %ends = icmp eq i32 %char, 0
  br i1 %ends, label %done, label %loop
done:
  ret i64 %i
}

define i64 @tgt(ptr noundef %s) {
  %length = call i64 @wcslen(ptr %s)
  ret i64 %length
}

declare i64 @wcslen(ptr)

!llvm.module.flags = !{!0}
!0 = !{i32 1, !"wchar_size", i32 4}
