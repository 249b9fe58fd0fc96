; expect: incorrect
; From the second round on, the load is in a new scope and may alias the store.

define void @src(ptr %p) {
entry:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  store i32 1, ptr %p, !alias.scope !1
  br label %head
head:
  %r = phi ptr [ @g, %entry ], [ %p, %body ]
  %e = icmp eq ptr %r, %p
  %v = load i32, ptr %r, !noalias !1
  %z = select i1 %e, i32 1, i32 0
  call void @use(i32 %z)
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  br label %head
end:
  ret void
}

define void @tgt(ptr %p) {
entry:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  store i32 1, ptr %p, !alias.scope !1
  br label %head
head:
  %r = phi ptr [ @g, %entry ], [ %p, %body ]
  %e = icmp eq ptr %r, %p
  %v = load i32, ptr %r, !noalias !1
  %z = select i1 %e, i32 2, i32 0
  call void @use(i32 %z)
  %go = call i1 @more()
  br i1 %go, label %body, label %end
body:
  call void @llvm.experimental.noalias.scope.decl(metadata !1)
  br label %head
end:
  ret void
}

declare void @use(i32)
declare i1 @more()
declare void @llvm.experimental.noalias.scope.decl(metadata)
@g = global ptr null
!1 = !{!2}
!2 = distinct !{!2, !3}
!3 = distinct !{!3}
