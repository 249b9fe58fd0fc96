; expect: correct
; why: A byte constant has the bits of the integer.

define void @src(ptr %p, i1 %c) {
entry:
  br i1 %c, label %other, label %join
other:
  br label %join
join:
  %v = phi b16 [ -2, %entry ], [ 258, %other ]
  store b16 %v, ptr %p, align 2
  ret void
}

define void @tgt(ptr %p, i1 %c) {
  %v = select i1 %c, i16 258, i16 -2
  store i16 %v, ptr %p, align 2
  ret void
}
