; expect: correct
; To start a new instance of the scope on more paths promises less.

define i32 @src(ptr %p, ptr %q, i1 noundef %c) {
entry:
  call void @llvm.experimental.noalias.scope.decl(metadata !2)
  store i32 1, ptr %p, !alias.scope !2
  br i1 %c, label %then, label %join
then:
  call void @llvm.experimental.noalias.scope.decl(metadata !2)
  br label %join
join:
  %value = load i32, ptr %q, !noalias !2
  ret i32 %value
}

define i32 @tgt(ptr %p, ptr %q, i1 noundef %c) {
entry:
  call void @llvm.experimental.noalias.scope.decl(metadata !2)
  store i32 1, ptr %p, !alias.scope !2
  call void @llvm.experimental.noalias.scope.decl(metadata !2)
  br i1 %c, label %then, label %join
then:
  br label %join
join:
  %value = load i32, ptr %q, !noalias !2
  ret i32 %value
}

!0 = distinct !{!0}
!1 = distinct !{!1, !0}
!2 = !{!1}
