; The pair that docs/architecture.md follows.
; RUN: rm -rf %t && vptrcheck validate %s --dump-proof %t/dump
; RUN: cat %t/dump/src-*.txt | FileCheck %s

declare void @touch(ptr)

define ptr @src(ptr noundef %p) {
  %first = load ptr, ptr %p, !invariant.group !0
  call void @touch(ptr %p)
  %again = load ptr, ptr %p, !invariant.group !0
  ret ptr %again
}

define ptr @tgt(ptr noundef %p) {
  %first = load ptr, ptr %p, !invariant.group !0
  call void @touch(ptr %p)
  ret ptr %first
}

!0 = !{}

; CHECK:      blocks:
; CHECK-NEXT:   2: global @touch
; CHECK-NEXT: events of the source:
; CHECK-NEXT:   1: call @touch (line 9), after event 0
; CHECK-NEXT:     with arg0.bits64, block arg0.block16, group arg0.group16
; CHECK:        return (line 11), after event 1
; CHECK:      facts:
; CHECK-NEXT:   !arg0.poison1
; CHECK:      obligations of the target:
; CHECK:        the target's access is in bounds (line 15): follows from the facts
; CHECK:      outcome: proved
