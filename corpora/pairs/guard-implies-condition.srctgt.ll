; expect: correct
; why: Past a guard its condition holds.

declare void @llvm.experimental.guard(i1, ...)

define i1 @src(i1 %c) {
  call void (i1, ...) @llvm.experimental.guard(i1 %c) [ "deopt"(i32 7) ]
  ret i1 %c
}

define i1 @tgt(i1 %c) {
  call void (i1, ...) @llvm.experimental.guard(i1 %c) [ "deopt"(i32 7) ]
  ret i1 true
}
