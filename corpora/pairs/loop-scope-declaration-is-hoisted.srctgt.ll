; expect: incorrect
; One round reads what the round before wrote, now within one scope.

define void @src(ptr %p) {
entry:
  br label %head
head:
  %r = phi ptr [ %p, %entry ], [ %s, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  %s = getelementptr i32, ptr %r, i64 1
  %v = load i32, ptr %r, !alias.scope !1
  store i32 %v, ptr %s, !noalias !1
  br label %head
end:
  ret void
}

define void @tgt(ptr %p) {
entry:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  br label %head
head:
  %r = phi ptr [ %p, %entry ], [ %s, %body ]
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  %s = getelementptr i32, ptr %r, i64 1
  %v = load i32, ptr %r, !alias.scope !1
  store i32 %v, ptr %s, !noalias !1
  br label %head
end:
  ret void
}

declare i1 @more()
declare void @llvm.experimental.noalias.scope.decl(metadata)
!1 = !{!2}
!2 = distinct !{!2, !3}
!3 = distinct !{!3}
