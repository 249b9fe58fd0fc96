; expect: incorrect
; The source always returns, and the target loops for ever when %x is 123456789.
; Only the solver finds the input.

define void @src(i32 noundef %x) {
  ret void
}

define void @tgt(i32 noundef %x) {
  %y = mul i32 %x, 3
  %c = icmp eq i32 %y, 370370367
  br i1 %c, label %l, label %e
l:
  br label %l
e:
  ret void
}
