; expect: incorrect
; why: A signed comparison with null tells a bit of the address.

define i1 @src(ptr nonnull %p) {
  %c = icmp slt ptr %p, null
  ret i1 %c
}

define i1 @tgt(ptr nonnull captures(none) %p) {
  %c = icmp slt ptr %p, null
  ret i1 %c
}
