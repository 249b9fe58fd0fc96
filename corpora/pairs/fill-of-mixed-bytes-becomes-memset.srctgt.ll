; expect: incorrect
; The upper bytes of each element are zero.

define void @src(ptr noundef %p, i64 noundef %n) mustprogress {
entry:
  %none = icmp eq i64 %n, 0
  br i1 %none, label %done, label %start
start:
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %to = getelementptr inbounds i32, ptr %p, i64 %i
  store i32 1, ptr %to, align 4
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
  %size = shl nuw i64 %n, 2
  call void @llvm.memset.p0.i64(ptr align 4 %p, i8 1, i64 %size, i1 false)
  br label %done
done:
  ret void
}
