; expect: correct bounded
; The source ends after 2^40 rounds, so a run that is out of steps shows nothing.

define void @src(i1 noundef %runs) {
entry:
  br i1 %runs, label %loop, label %done
loop:
  %i = phi i40 [ 0, %entry ], [ %next, %loop ]
  %next = add i40 %i, 1
  %more = icmp ne i40 %next, 0
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(i1 noundef %runs) {
  ret void
}
