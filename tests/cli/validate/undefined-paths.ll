; A proof says so if the source cannot return, or if its pins always conflict on some path.
; RUN: vptrcheck validate %s -j1 | FileCheck %s --implicit-check-not=warning

@base = constant [1 x ptr] [ptr @work]
@derived = constant [1 x ptr] [ptr @stop]

declare void @work()
declare void @stop() noreturn

; CHECK:      correct: @src_always
; CHECK-NEXT: warning: no-return: {{.*}} undefined at `store ptr @derived{{.*}}` (line [[@LINE+5]])
; CHECK-NEXT: warning: pin-conflict: {{.*}}@base{{.*}} (line [[@LINE+2]]) and {{.*}}@derived{{.*}} (line [[@LINE+4]])
define void @src_always(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  call void @work()
  store ptr @derived, ptr %p, !invariant.group !0
  ret void
}

define void @tgt_always(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  call void @work()
  store ptr @derived, ptr %p, !invariant.group !0
  call void @work()
  ret void
}

; CHECK:      correct: @src_one_path
; CHECK-NEXT: warning: pin-conflict:
define void @src_one_path(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  br i1 %c, label %then, label %done
then:
  store ptr @derived, ptr %p, !invariant.group !0
  br label %done
done:
  ret void
}

define void @tgt_one_path(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  ret void
}

; CHECK:      correct: @src_null
; CHECK-NEXT: warning: no-return: {{.*}} undefined at `store i32 1, ptr null
define void @src_null(ptr %p, i1 %c, i32 %x) {
  call void @work()
  store i32 1, ptr null
  ret void
}

define void @tgt_null(ptr %p, i1 %c, i32 %x) {
  call void @work()
  unreachable
}

; CHECK:      correct: @src_assumption
; CHECK-NEXT: warning: no-return: {{.*}} undefined at `%q = udiv
define void @src_assumption(ptr %p, i1 %c, i32 %x) {
  %zero = icmp eq i32 %x, 0
  call void @llvm.assume(i1 %zero)
  call void @work()
  %q = udiv i32 1, %x
  ret void
}

define void @tgt_assumption(ptr %p, i1 %c, i32 %x) {
  call void @work()
  ret void
}

; No run takes the path with the conflict.
; CHECK: correct: @src_dead_path
define void @src_dead_path(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  %not = xor i1 %c, true
  call void @llvm.assume(i1 %not)
  br i1 %c, label %then, label %done
then:
  store ptr @derived, ptr %p, !invariant.group !0
  br label %done
done:
  ret void
}

define void @tgt_dead_path(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  ret void
}

; CHECK: correct: @src_laundered
define void @src_laundered(ptr %p, i1 %c, i32 %x) {
  %unused = add i32 %x, 1
  store ptr @base, ptr %p, !invariant.group !0
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  store ptr @derived, ptr %q, !invariant.group !0
  ret void
}

define void @tgt_laundered(ptr %p, i1 %c, i32 %x) {
  store ptr @base, ptr %p, !invariant.group !0
  %q = call ptr @llvm.launder.invariant.group.p0(ptr %p)
  store ptr @derived, ptr %q, !invariant.group !0
  ret void
}

; CHECK: correct: @src_noreturn
define void @src_noreturn(ptr %p, i1 %c, i32 %x) {
  call void @stop()
  ret void
}

define void @tgt_noreturn(ptr %p, i1 %c, i32 %x) {
  call void @stop()
  unreachable
}

!0 = !{}
