; expect: incorrect
; Without %c, one instance of the scope spans the rounds, and each writes what the last one did.

define void @src(ptr %base, i1 %c) {
entry:
  br label %head
head:
  %p = phi ptr [ %base, %entry ], [ %q, %use ]
  br label %test
test:
  call void @llvm.experimental.noalias.scope.decl(metadata !0)
  br i1 %c, label %then, label %join
then:
  call void @work()
  br label %join
join:
  call void @work()
  br label %use
use:
  %q = getelementptr i8, ptr %p, i64 1
  store i8 1, ptr %p, !alias.scope !0
  store i8 2, ptr %q, !noalias !0
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  ret void
}

define void @tgt(ptr %base, i1 %c) {
entry:
  br label %head
head:
  %p = phi ptr [ %base, %entry ], [ %q, %use ]
  br label %test
test:
  br i1 %c, label %then, label %join
then:
  call void @llvm.experimental.noalias.scope.decl(metadata !0)
  call void @work()
  br label %join
join:
  call void @work()
  br label %use
use:
  %q = getelementptr i8, ptr %p, i64 1
  store i8 1, ptr %p, !alias.scope !0
  store i8 2, ptr %q, !noalias !0
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  ret void
}

declare void @work()
declare i1 @more()
declare void @llvm.experimental.noalias.scope.decl(metadata)
!0 = !{!1}
!1 = distinct !{!1, !2}
!2 = distinct !{!2}
