; expect: unsupported
; why: An object may lie at null there, so the access says nothing of the comparison.

define i1 @src(ptr addrspace(1) %p) {
  store i8 1, ptr addrspace(1) %p
  %c = icmp eq ptr addrspace(1) %p, null
  ret i1 %c
}

define i1 @tgt(ptr addrspace(1) %p) {
  store i8 1, ptr addrspace(1) %p
  ret i1 false
}
