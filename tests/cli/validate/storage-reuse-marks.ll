; Exactly the proofs that fail under C++'s rule for !tbaa are marked.
; RUN: vptrcheck validate %s -j1 | FileCheck %s --check-prefix=MARKS --implicit-check-not=warning
; RUN: %exits 1 vptrcheck validate %s -j1 --storage-reuse | FileCheck %s --check-prefix=STRICT

; Reading a float as an int is undefined under either rule.
; MARKS: correct: @src_forward
; STRICT-DAG: {{^}}correct: @src_forward
define i32 @src_forward(ptr %p, ptr %q) {
  store i32 1, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  %v = load i32, ptr %p, !tbaa !3
  ret i32 %v
}

define i32 @tgt_forward(ptr %p, ptr %q) {
  store i32 1, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  ret i32 1
}

; The same, for a load that moves up.
; MARKS: correct: @src_hoist
; STRICT-DAG: {{^}}correct: @src_hoist
define i32 @src_hoist(ptr %p, ptr %q) {
  store float 2.0, ptr %q, !tbaa !4
  %v = load i32, ptr %p, !tbaa !3
  ret i32 %v
}

define i32 @tgt_hoist(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  ret i32 %v
}

; The load shows that the two stores do not overlap.
; MARKS: correct: @src_swap_read
; STRICT-DAG: {{^}}correct: @src_swap_read
define i32 @src_swap_read(ptr %p, ptr %q) {
  store i32 1, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  %v = load i32, ptr %p, !tbaa !3
  ret i32 %v
}

define i32 @tgt_swap_read(ptr %p, ptr %q) {
  store float 2.0, ptr %q, !tbaa !4
  store i32 1, ptr %p, !tbaa !3
  ret i32 1
}

; The later store wins.
; MARKS: correct: @src_swap
; MARKS-NEXT: warning: storage-reuse
; STRICT-DAG: {{^}}incorrect ({{.*}}): @src_swap
define i32 @src_swap(ptr %p, ptr %q) {
  store i32 1, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  ret i32 1
}

define i32 @tgt_swap(ptr %p, ptr %q) {
  store float 2.0, ptr %q, !tbaa !4
  store i32 1, ptr %p, !tbaa !3
  ret i32 1
}

; The store may reuse the bytes that were read.
; MARKS: correct: @src_sink
; MARKS-NEXT: warning: storage-reuse
; STRICT-DAG: {{^}}incorrect ({{.*}}): @src_sink
define i32 @src_sink(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  ret i32 %v
}

define i32 @tgt_sink(ptr %p, ptr %q) {
  store float 2.0, ptr %q, !tbaa !4
  %v = load i32, ptr %p, !tbaa !3
  ret i32 %v
}

; The last store may give the bytes their type back.
; MARKS: correct: @src_restore
; MARKS-NEXT: warning: storage-reuse
; STRICT-DAG: {{^}}incorrect ({{.*}}): @src_restore
define i32 @src_restore(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  store i32 %v, ptr %p, !tbaa !3
  ret i32 %v
}

define i32 @tgt_restore(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !tbaa !3
  store float 2.0, ptr %q, !tbaa !4
  ret i32 %v
}

; A narrower store may give a part of the bytes a new type, on both sides alike.
; MARKS: correct: @src_part
; STRICT-DAG: {{^}}correct: @src_part
define i32 @src_part(ptr %p, ptr %q, ptr %r) {
  store float 2.0, ptr %q, !tbaa !4
  store i8 0, ptr %r
  %v = load i32, ptr %p, !tbaa !3
  %same = add i32 %v, 0
  ret i32 %same
}

define i32 @tgt_part(ptr %p, ptr %q, ptr %r) {
  store float 2.0, ptr %q, !tbaa !4
  store i8 0, ptr %r
  %v = load i32, ptr %p, !tbaa !3
  ret i32 %v
}

!0 = !{!"root"}
!1 = !{!"int", !0, i64 0}
!2 = !{!"float", !0, i64 0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
