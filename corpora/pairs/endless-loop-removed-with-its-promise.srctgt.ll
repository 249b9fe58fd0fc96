; expect: correct
; The loop must make progress, so the source is undefined where it spins.

declare void @proceed()

define void @src(i32 noundef %x) {
entry:
  %y = mul i32 %x, 3
  %shut = icmp eq i32 %y, 370370367
  br label %wait
wait:
  br i1 %shut, label %wait, label %go, !llvm.loop !0
go:
  call void @proceed()
  ret void
}

define void @tgt(i32 noundef %x) {
  call void @proceed()
  ret void
}

!0 = distinct !{!0, !1}
!1 = !{!"llvm.loop.mustprogress"}
