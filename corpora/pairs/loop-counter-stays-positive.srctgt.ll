; expect: correct
; The counter is positive in every round, so its sign does not matter to the test.

declare void @use(i32)

define void @src(i32 noundef %n) {
entry:
  %any = icmp sgt i32 %n, 0
  br i1 %any, label %loop, label %done
loop:
  %left = phi i32 [ %n, %entry ], [ %next, %loop ]
  call void @use(i32 %left)
  %next = add nsw i32 %left, -1
  %more = icmp sgt i32 %left, 1
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(i32 noundef %n) {
entry:
  %any = icmp sgt i32 %n, 0
  br i1 %any, label %loop, label %done
loop:
  %left = phi i32 [ %n, %entry ], [ %next, %loop ]
  call void @use(i32 %left)
  %next = add nsw i32 %left, -1
  %more = icmp samesign ugt i32 %left, 1
  br i1 %more, label %loop, label %done
done:
  ret void
}
