; expect: correct
; why: Two unnamed_addr constants with the same contents may be merged.

@a = private unnamed_addr constant i32 1
@b = private unnamed_addr constant i32 1

define i1 @src() {
  %c = icmp eq ptr @a, @b
  ret i1 %c
}

define i1 @tgt() {
  ret i1 true
}
