; expect: incorrect
; Each phi of the target refines the undef, but they are not equal.

define i32 @src() {
entry:
  br label %head
head:
  %s = phi i32 [ undef, %entry ], [ 7, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  %m = and i32 %s, 0
  call void @use(i32 noundef %m)
  ret i32 0
}

define i32 @tgt() {
entry:
  br label %head
head:
  %s = phi i32 [ 1, %entry ], [ 7, %body ]
  %t = phi i32 [ 2, %entry ], [ 7, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  br label %head
end:
  call void @use(i32 noundef 0)
  %d = sub i32 %s, %t
  ret i32 %d
}

declare i1 @more()
declare void @use(i32)
