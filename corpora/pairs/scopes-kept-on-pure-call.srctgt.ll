; expect: correct
; why: The source makes the same promise.

@g = global i32 0
declare i32 @peek() nounwind willreturn memory(read)

!0 = distinct !{!0}
!1 = distinct !{!1, !0}
!2 = !{!1}

define i32 @src() {
  store i32 1, ptr @g, !alias.scope !2
  %v = call i32 @peek(), !noalias !2
  %r = mul i32 %v, 2
  ret i32 %r
}

define i32 @tgt() {
  store i32 1, ptr @g, !alias.scope !2
  %v = call i32 @peek(), !noalias !2
  %r = shl i32 %v, 1
  ret i32 %r
}
