; expect: incorrect
; From its third round on, the source reads what it has written.

define void @src(ptr noundef %p, i64 noundef %n) mustprogress {
entry:
  %none = icmp eq i64 %n, 0
  br i1 %none, label %done, label %start
start:
  %q = getelementptr inbounds i32, ptr %p, i64 2
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %from = getelementptr inbounds i32, ptr %p, i64 %i
  %value = load i32, ptr %from, align 4
  %to = getelementptr inbounds i32, ptr %q, i64 %i
  store i32 %value, ptr %to, align 4
  %next = add nuw i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define void @tgt(ptr noundef %p, i64 noundef %n) mustprogress {
entry:
  %none = icmp eq i64 %n, 0
  br i1 %none, label %done, label %start
start:
  %q = getelementptr inbounds i32, ptr %p, i64 2
  %size = shl nuw i64 %n, 2
  call void @llvm.memmove.p0.p0.i64(ptr align 4 %q, ptr align 4 %p, i64 %size, i1 false)
  br label %done
done:
  ret void
}
