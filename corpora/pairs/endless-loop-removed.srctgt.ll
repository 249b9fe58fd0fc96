; expect: incorrect
; Without mustprogress the source spins for ever when the gate is shut, but the target goes on and calls @proceed.

declare void @proceed()
define void @src(i1 noundef %shut) {
entry:
  br label %wait
wait:
  br i1 %shut, label %wait, label %go
go:
  call void @proceed()
  ret void
}

define void @tgt(i1 noundef %shut) {
entry:
  call void @proceed()
  ret void
}
