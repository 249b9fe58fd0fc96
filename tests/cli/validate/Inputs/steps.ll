; Something for each kind of pass, and for each kind of name.
%0 = type { i8, i8 }
%1 = type { %0, i8 }
@0 = private unnamed_addr constant %1 { %0 { i8 1, i8 2 }, i8 3 }
@never_written = internal global i8 5
@"odd name" = alias i8 (i8), ptr @"lambda$1"

define internal i8 @has_dead_argument(i8 %x, i8 %dead) noinline {
  %r = add i8 %x, 1
  ret i8 %r
}

define internal i8 @inlined(ptr noalias %p, ptr %q) {
  store i8 0, ptr %q
  %r = load i8, ptr %p
  ret i8 %r
}

define i8 @"lambda$1"(i8 %0) {
  %2 = add i8 %0, 0
  %3 = call i8 @has_dead_argument(i8 %2, i8 7)
  %4 = load i8, ptr @never_written
  %5 = xor i8 %3, %4
  ret i8 %5
}

define i8 @caller(ptr %p, ptr %q) {
  %a = call i8 @inlined(ptr %p, ptr %q)
  %b = call i8 @"lambda$1"(i8 %a)
  ret i8 %b
}

define ptr @unnamed() {
  %at = getelementptr %1, ptr @0, i64 0, i32 1
  ret ptr %at
}

define i8 @dead_loop(i8 %x) {
entry:
  br label %loop
loop:
  %i = phi i8 [ 0, %entry ], [ %next, %loop ]
  %next = add i8 %i, 1
  %again = icmp ult i8 %next, 2
  br i1 %again, label %loop, label %done
done:
  ret i8 %x
}

define void @underaligned() {
  %slot = alloca i32, align 4
  store volatile i32 0, ptr %slot, align 1
  ret void
}
