; expect: incorrect
; The branch shows that %q is the alloca, which must not make the region after it look unreachable.

define i32 @src() {
entry:
  %a = alloca i32
  %q = call ptr @pass(ptr %a)
  %same = icmp eq ptr %q, %a
  br i1 %same, label %yes, label %no
yes:
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  %v = load i32, ptr %q
  ret i32 %v
no:
  ret i32 0
}

define i32 @tgt() {
entry:
  %b = alloca i32
  call void @llvm.lifetime.start.p0(ptr %b)
  %q = call ptr @pass(ptr %b)
  %same = icmp eq ptr %q, %b
  br i1 %same, label %yes, label %no
yes:
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  %v = load i32, ptr %q
  ret i32 7
no:
  ret i32 0
}

declare i1 @more()
declare ptr @pass(ptr)
declare void @llvm.lifetime.start.p0(ptr)
