; expect: bounded
; Only the source's inner loop must make progress, so no proof may cover all rounds.

define void @src(ptr %p) {
entry:
  br label %outer
outer:
  br label %inner
inner:
  %v = load i32, ptr %p
  br label %test
test:
  %c = icmp eq i32 %v, 0
  br i1 %c, label %inner, label %latch, !llvm.loop !4
latch:
  %d = icmp eq i32 %v, 1
  br i1 %d, label %outer, label %end
end:
  ret void
}

define void @tgt(ptr %p) {
entry:
  br label %outer
outer:
  br label %inner
inner:
  %v = load i32, ptr %p
  br label %test
test:
  %c = icmp eq i32 %v, 0
  br i1 %c, label %inner, label %latch, !llvm.loop !4
latch:
  %d = icmp eq i32 %v, 1
  br i1 %d, label %outer, label %end, !llvm.loop !5
end:
  ret void
}

!4 = distinct !{!4, !6}
!5 = distinct !{!5, !6}
!6 = !{!"llvm.loop.mustprogress"}
