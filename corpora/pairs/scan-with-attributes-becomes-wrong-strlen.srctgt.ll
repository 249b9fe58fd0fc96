; expect: incorrect
; The call of strlen must not make the source break its own attributes, and so excuse the wrong result.

define i64 @src(ptr noundef readonly captures(none) %s, i1 noundef %measures) #0 {
entry:
  br i1 %measures, label %loop, label %done
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %at = getelementptr inbounds i8, ptr %s, i64 %i
  %char = load i8, ptr %at
  %next = add i64 %i, 1
  %ends = icmp eq i8 %char, 0
  br i1 %ends, label %done, label %loop
done:
  %result = phi i64 [ 0, %entry ], [ %next, %loop ]
  ret i64 %result
}

define i64 @tgt(ptr noundef readonly captures(none) %s, i1 noundef %measures) #0 {
entry:
  br i1 %measures, label %measure, label %done
measure:
  %length = call i64 @strlen(ptr %s)
  br label %done
done:
  %result = phi i64 [ 0, %entry ], [ %length, %measure ]
  ret i64 %result
}

declare i64 @strlen(ptr)

attributes #0 = { mustprogress nocallback nofree norecurse nosync nounwind willreturn memory(argmem: read) }
