; expect: correct
; The function must make progress, so the source is undefined where it spins.

declare void @proceed()

define void @src(i32 noundef %x) mustprogress {
entry:
  %y = mul i32 %x, 3
  %shut = icmp eq i32 %y, 370370367
  br label %wait
wait:
  br i1 %shut, label %wait, label %go
go:
  call void @proceed()
  ret void
}

define void @tgt(i32 noundef %x) mustprogress {
  call void @proceed()
  ret void
}
