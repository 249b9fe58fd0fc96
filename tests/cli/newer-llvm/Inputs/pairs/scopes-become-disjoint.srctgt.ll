; expect: incorrect
; why: Marking a domain as disjoint claims that two pointers differ which may be equal.

define i32 @src(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @tgt(ptr %p, ptr %q) {
  store i32 1, ptr %p, !alias.scope !3
  store i32 2, ptr %q, !alias.scope !4
  %v = load i32, ptr %p
  ret i32 %v
}

!0 = distinct !{!0, i1 true, !"callee"}
!1 = distinct !{!1, !0, !"callee: left"}
!2 = distinct !{!2, !0, !"callee: right"}
!3 = !{!1}
!4 = !{!2}
