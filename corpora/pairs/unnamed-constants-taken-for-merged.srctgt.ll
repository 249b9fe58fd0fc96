; expect: incorrect unknown
; why: The linker need not merge the two, so the target may return false.

@a = private unnamed_addr constant i32 1
@b = private unnamed_addr constant i32 1

define i1 @src() {
  ret i1 true
}

define i1 @tgt() {
  %c = icmp eq ptr @a, @b
  ret i1 %c
}
