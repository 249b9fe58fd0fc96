; expect: correct
; why: Accesses work alike in every address space.

define i8 @src(ptr addrspace(1) %p, ptr %q) {
  store i8 1, ptr addrspace(1) %p
  %v = load i8, ptr addrspace(1) %p
  ret i8 %v
}

define i8 @tgt(ptr addrspace(1) %p, ptr %q) {
  store i8 1, ptr addrspace(1) %p
  ret i8 1
}
