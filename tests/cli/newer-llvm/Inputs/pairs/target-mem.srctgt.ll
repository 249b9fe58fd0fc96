; expect: correct
; why: LLVM 23 prints both target locations as one, and this function reads nothing but a global.

@counter = global i32 0

define i32 @src() {
  %v = load i32, ptr @counter
  ret i32 %v
}

define i32 @tgt() memory(read, argmem: none, inaccessiblemem: none, target_mem: none) {
  %v = load i32, ptr @counter
  ret i32 %v
}
