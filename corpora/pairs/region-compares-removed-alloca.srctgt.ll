; expect: incorrect
; The comparison is of the alloca that was laundered, and not of a new one in the last region.

define i32 @src() {
entry:
  %a = alloca i32
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %a)
  store i32 1, ptr %q
  %same = icmp eq ptr %q, %a
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  %v = load i32, ptr %q
  %result = zext i1 %same to i32
  ret i32 %result
}

define i32 @tgt() {
entry:
  br label %head
head:
  %go = call i1 @more()
  br i1 %go, label %head, label %end
end:
  ret i32 0
}

declare i1 @more()
declare ptr @llvm.launder.invariant.group.p0(ptr)
