; expect: incorrect
; why: The guessed function returns 5.

define i32 @likely(ptr %this, i32 %x) {
  %y = add i32 %x, 1
  ret i32 %y
}
define i32 @src(ptr noundef %o) {
  %vt = load ptr, ptr %o, align 8, !invariant.group !0
  %f = load ptr, ptr %vt, align 8
  %r = call i32 %f(ptr %o, i32 4)
  ret i32 %r
}
define i32 @tgt(ptr noundef %o) {
  %vt = load ptr, ptr %o, align 8, !invariant.group !0
  %f = load ptr, ptr %vt, align 8
  %hit = icmp eq ptr %f, @likely
  br i1 %hit, label %fast, label %slow
fast:
  ret i32 6
slow:
  %r = call i32 %f(ptr %o, i32 4)
  ret i32 %r
}
!0 = !{}
