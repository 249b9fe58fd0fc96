; expect: unsupported
; why: Flushing denormals changes arithmetic, which the model does not follow.

define float @src(float %x) denormal_fpenv(ieee, float: preservesign|preservesign) {
  %y = fmul float %x, 1.0
  ret float %y
}

define float @tgt(float %x) denormal_fpenv(ieee, float: preservesign|preservesign) {
  ret float %x
}
