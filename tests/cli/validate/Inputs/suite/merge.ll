; RUN: opt -passes=gvn -S < %s | FileCheck %s
; RUN: opt -S -passes=dce \
; RUN:   %s -o - 2>&1 | FileCheck %s

declare ptr @llvm.launder.invariant.group.p0(ptr)
declare void @use(ptr)

; CHECK-LABEL: @merge(
define void @merge(ptr %p) {
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  %same = icmp eq ptr %p, %q
  br i1 %same, label %then, label %end
then:
  call void @use(ptr %q)
  br label %end
end:
  ret void
}
