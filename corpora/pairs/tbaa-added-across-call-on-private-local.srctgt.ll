; expect: incorrect
; The callee has no way to the local, so it cannot have changed its type.

declare void @tick()

define i32 @src() {
  %local = alloca i32
  store i32 1, ptr %local
  call void @tick()
  %value = load i32, ptr %local
  ret i32 %value
}

define i32 @tgt() {
  %local = alloca i32
  store i32 1, ptr %local, !tbaa !2
  call void @tick()
  %value = load i32, ptr %local, !tbaa !4
  ret i32 %value
}

!0 = !{!"root"}
!1 = !{!"int", !0, i64 0}
!2 = !{!1, !1, i64 0}
!3 = !{!"float", !0, i64 0}
!4 = !{!3, !3, i64 0}
