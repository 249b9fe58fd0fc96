; expect: incorrect
; The target stops after 20 elements.
; Only the solver finds the input.

define void @src(ptr noundef %p, i64 noundef %n) mustprogress {
entry:
  %none = icmp eq i64 %n, 0
  br i1 %none, label %done, label %start
start:
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %to = getelementptr inbounds i32, ptr %p, i64 %i
  store i32 0, ptr %to, align 4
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
  %most = call i64 @llvm.umin.i64(i64 %n, i64 20)
  %size = shl i64 %most, 2
  call void @llvm.memset.p0.i64(ptr align 4 %p, i8 0, i64 %size, i1 false)
  br label %done
done:
  ret void
}
