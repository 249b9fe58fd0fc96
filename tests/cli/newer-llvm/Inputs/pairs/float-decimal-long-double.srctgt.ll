; expect: correct
; why: LLVM 23 prints decimals for long double too.

define i80 @src() {
  %bits = bitcast x86_fp80 1.000000e+00 to i80
  ret i80 %bits
}

define i80 @tgt() {
  ret i80 302222231531620438900736
}
