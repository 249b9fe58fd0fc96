; expect: correct
; why: Until LLVM 23 the promise holds for the whole function, so the load may be speculated.

declare void @work()

define i32 @src(ptr noundef align 4 dereferenceable(4) %p, i1 noundef %wanted) {
  call void @work()
  br i1 %wanted, label %read, label %skip
read:
  %v = load i32, ptr %p, align 4
  ret i32 %v
skip:
  ret i32 0
}

define i32 @tgt(ptr noundef align 4 dereferenceable(4) %p, i1 noundef %wanted) {
  call void @work()
  %v = load i32, ptr %p, align 4
  %r = select i1 %wanted, i32 %v, i32 0
  ret i32 %r
}

!llvm.ident = !{!0}
!0 = !{!"clang version 22.1.0"}
