; expect: incorrect
; The target waits for a callee whose answer never changes.
; Only the solver finds the input.

define void @src(i32 noundef %x) {
  ret void
}

define void @tgt(i32 noundef %x) {
entry:
  br label %wait
wait:
  %shut = call i1 @is_shut(i32 %x)
  br i1 %shut, label %wait, label %go
go:
  ret void
}

define internal i1 @is_shut(i32 %x) {
  %y = mul i32 %x, 3
  %shut = icmp eq i32 %y, 370370367
  ret i1 %shut
}
