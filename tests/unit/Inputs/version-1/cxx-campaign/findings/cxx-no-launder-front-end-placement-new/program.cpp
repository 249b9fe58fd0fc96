#include <cstdio>
#include <new>
static void see(long value) { std::printf("%ld\n", value); }
struct A { virtual int f() { return 1; } };
struct B : A { [[gnu::noinline]] B() {} virtual int f() { return 2; } };
[[gnu::noinline]] void run() {
  A s1;
  A *p1 = new (&s1) B;
  see(p1->f());
}
int main() { run(); }
