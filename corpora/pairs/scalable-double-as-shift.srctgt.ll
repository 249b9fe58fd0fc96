; expect: bounded
; why: It is proved for one value of vscale.

define <vscale x 2 x i32> @src(<vscale x 2 x i32> %a) {
  %r = add <vscale x 2 x i32> %a, %a
  ret <vscale x 2 x i32> %r
}

define <vscale x 2 x i32> @tgt(<vscale x 2 x i32> %a) {
  %r = shl <vscale x 2 x i32> %a, splat (i32 1)
  ret <vscale x 2 x i32> %r
}
