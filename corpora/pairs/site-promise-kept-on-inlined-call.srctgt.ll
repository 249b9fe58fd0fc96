; expect: correct
; why: The same call has the same promise in the source.

define void @maybe(ptr %p) {
  %c = load i1, ptr %p
  br i1 %c, label %write, label %done
write:
  store i1 false, ptr %p
  br label %done
done:
  ret void
}

define i1 @src(ptr %p) {
  store i1 false, ptr %p
  call void @maybe(ptr readonly %p)
  %v = load i1, ptr %p
  call void @maybe(ptr %p)
  ret i1 %v
}

define i1 @tgt(ptr %p) {
  store i1 false, ptr %p
  call void @maybe(ptr readonly %p)
  %v = load i1, ptr %p
  ret i1 %v
}
