; expect: incorrect unknown bounded
; why: Only one of the two latches has the mark, so the source may loop for ever.
define void @src(i1 noundef %a, i1 noundef %b) {
entry:
  br label %head
head:
  br i1 %a, label %head, label %second
second:
  br i1 %b, label %head, label %end, !llvm.loop !0
end:
  ret void
}
define void @tgt(i1 noundef %a, i1 noundef %b) {
  ret void
}
!0 = distinct !{!0, !1}
!1 = !{!"llvm.loop.mustprogress"}
