; expect: incorrect
; Two uses of undef may differ, also when it comes from an alloca that an earlier block has read.

declare void @tick()

define i32 @src(i32 noundef %n) {
entry:
  %a = alloca i32
  %value = load i32, ptr %a
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  call void @tick()
  %next = add i32 %i, 1
  %more = icmp ult i32 %i, %n
  br i1 %more, label %loop, label %exit
exit:
  %twice = mul i32 %value, 2
  %odd = and i32 %twice, 1
  ret i32 %odd
}

define i32 @tgt(i32 noundef %n) {
entry:
  %a = alloca i32
  %value = load i32, ptr %a
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  call void @tick()
  %next = add i32 %i, 1
  %more = icmp ult i32 %i, %n
  br i1 %more, label %loop, label %exit
exit:
  %twice = add i32 %value, %value
  %odd = and i32 %twice, 1
  ret i32 %odd
}
