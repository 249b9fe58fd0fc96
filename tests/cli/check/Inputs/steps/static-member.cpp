// Well-defined; prints 1 and 1.
#include <cstdio>
static void see(long value) { std::printf("%ld\n", value); }
struct A { long a0 = 1, a1 = 2; virtual int f() { return 1; } };
struct Holder0 { long tag = 0; A member; };
static Holder0 s0;
// CHECK: static-member.cpp:[[@LINE+3]]: wrong:
// CHECK: Pass: gvn
// CHECK-NEXT: Known bug: GVN takes a vtable pointer
static void helper2(A *p1) {
  p1->a1 = 10;
#if REMEDY
  p1 = __builtin_launder(p1);
#endif
  see(p1->f());
}
[[gnu::noinline]] void run() {
  A *p1 = &s0.member;
  helper2(p1);
  see(p1->f());
}
int main() { run(); }
