; expect: correct
; why: LLVM 23 allows fast-math flags on this conversion, and dropping one is harmless.

define double @src(i32 %x) {
  %f = sitofp nnan i32 %x to double
  ret double %f
}

define double @tgt(i32 %x) {
  %f = sitofp i32 %x to double
  ret double %f
}
