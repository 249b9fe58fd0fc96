; expect: incorrect
; The source spins only when %x is 123456789, and its counter comes back after 256 rounds.
; Only the solver finds the input.

declare void @proceed()

define void @src(i32 noundef %x) {
entry:
  %y = mul i32 %x, 3
  %shut = icmp eq i32 %y, 370370367
  br label %wait
wait:
  %i = phi i8 [ 0, %entry ], [ %next, %wait ]
  %next = add i8 %i, 1
  br i1 %shut, label %wait, label %go
go:
  call void @proceed()
  ret void
}

define void @tgt(i32 noundef %x) {
  call void @proceed()
  ret void
}
