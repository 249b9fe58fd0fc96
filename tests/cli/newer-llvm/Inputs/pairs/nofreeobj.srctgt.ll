; expect: correct
; why: With the attribute of LLVM 24 no callee frees the object, so the load may be speculated.

declare void @work()

define i32 @src(ptr nofreeobj noundef align 4 dereferenceable(4) %p, i1 noundef %wanted) {
  call void @work()
  br i1 %wanted, label %read, label %skip
read:
  %v = load i32, ptr %p, align 4
  ret i32 %v
skip:
  ret i32 0
}

define i32 @tgt(ptr nofreeobj noundef align 4 dereferenceable(4) %p, i1 noundef %wanted) {
  call void @work()
  %v = load i32, ptr %p, align 4
  %r = select i1 %wanted, i32 %v, i32 0
  ret i32 %r
}
