; expect: incorrect unknown
; why: The guard may be what keeps the load from a bad pointer.

declare void @llvm.experimental.guard(i1, ...)

define i32 @src(i1 %c, ptr %p) {
  call void (i1, ...) @llvm.experimental.guard(i1 %c) [ "deopt"(i32 7) ]
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @tgt(i1 %c, ptr %p) {
  %v = load i32, ptr %p
  call void (i1, ...) @llvm.experimental.guard(i1 %c) [ "deopt"(i32 7) ]
  ret i32 %v
}
