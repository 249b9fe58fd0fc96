declare void @use(ptr, i32)

define i32 @count(ptr %p, i32 noundef %n) {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %fresh = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  call void @use(ptr %fresh, i32 %i)
  %next = add nsw i32 %i, 1
  %more = icmp slt i32 %next, %n
  br i1 %more, label %loop, label %exit
exit:
  ret i32 %i
}
