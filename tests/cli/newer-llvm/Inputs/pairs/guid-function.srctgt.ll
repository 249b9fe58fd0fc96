; expect: correct
; why: LLVM 23 numbers each definition for link-time optimization, which changes no behaviour.

define i32 @src(i32 %x) !guid !0 {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) !guid !1 {
  %y = shl i32 %x, 1
  ret i32 %y
}

!0 = !{i64 1234}
!1 = !{i64 5678}
