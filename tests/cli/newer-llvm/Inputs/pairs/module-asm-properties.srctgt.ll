; expect: correct
; why: LLVM 24 gives module assembly a CPU, features and several lines.

module asm(target_features: "+sse2", target_cpu: "x86-64")
    ".globl first"
    ".globl second"

define i32 @src(i32 %x) {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) {
  %y = shl i32 %x, 1
  ret i32 %y
}
