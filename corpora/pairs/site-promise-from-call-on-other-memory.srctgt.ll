; expect: incorrect
; why: The second call has the same argument, but now it writes.

define void @maybe(ptr %p) {
  %c = load i1, ptr %p
  br i1 %c, label %write, label %done
write:
  store i1 false, ptr %p
  br label %done
done:
  ret void
}

define void @src(ptr %p) {
  store i1 false, ptr %p
  call void @maybe(ptr readonly %p)
  store i1 true, ptr %p
  call void @maybe(ptr %p)
  ret void
}

define void @tgt(ptr %p) {
  store i1 false, ptr %p
  call void @maybe(ptr readonly %p)
  store i1 true, ptr %p
  call void @maybe(ptr readonly %p)
  ret void
}
