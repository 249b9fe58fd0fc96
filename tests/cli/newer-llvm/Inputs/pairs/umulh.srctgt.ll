; expect: correct
; why: The intrinsic of LLVM 24 gives the upper half of the product.

declare i8 @llvm.umulh.i8(i8, i8) nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)

define i8 @src(i8 %a, i8 %b) {
  %wide.a = zext i8 %a to i16
  %wide.b = zext i8 %b to i16
  %product = mul i16 %wide.a, %wide.b
  %upper = lshr i16 %product, 8
  %r = trunc i16 %upper to i8
  ret i8 %r
}

define i8 @tgt(i8 %a, i8 %b) {
  %r = call i8 @llvm.umulh.i8(i8 %a, i8 %b)
  ret i8 %r
}
