; expect: incorrect
; After one round, the memory may change again.

define i32 @src(ptr %p) {
entry:
  %t = call ptr @llvm.invariant.start.p0(i64 4, ptr %p)
  %v = load i32, ptr %p
  br label %head
head:
  %r = phi ptr [ @g, %entry ], [ %p, %body ]
  store i32 1, ptr %r
  %e = icmp eq ptr %r, %p
  %z = select i1 %e, i32 1, i32 0
  call void @use(i32 %z)
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.invariant.end.p0(ptr %t, i64 4, ptr %p)
  br label %head
end:
  ret i32 %v
}

define i32 @tgt(ptr %p) {
entry:
  %t = call ptr @llvm.invariant.start.p0(i64 4, ptr %p)
  %v = load i32, ptr %p
  br label %head
head:
  %r = phi ptr [ @g, %entry ], [ %p, %body ]
  store i32 1, ptr %r
  %e = icmp eq ptr %r, %p
  %z = select i1 %e, i32 2, i32 0
  call void @use(i32 %z)
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.invariant.end.p0(ptr %t, i64 4, ptr %p)
  br label %head
end:
  ret i32 %v
}

declare void @use(i32)
declare i1 @more()
@g = global ptr null
declare ptr @llvm.invariant.start.p0(i64, ptr)
declare void @llvm.invariant.end.p0(ptr, i64, ptr)
