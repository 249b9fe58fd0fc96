// flag set 0
#include <cstdio>
#include <cstring>
#include <new>
static void see(long value) { std::printf("%ld\n", value); }
template <class T> [[gnu::noinline]] T *same(T *p) { return p; }
template <class T> T *copied(T *p) { T *q; std::memcpy(&q, &p, sizeof p); return q; }
struct A { virtual int f() { return 1; } };
struct B { virtual int f() { return 2; } };
struct C : B { virtual int f() { return 3; } };
struct D : A { virtual int f() { return 4; } };
struct E : C { virtual int f() { return 5; } };
static A s0[2];
[[gnu::noinline]] void run(int yes) {
  see(s0[1].f());
  new (s0) A[2];
  A *p0 = copied(&s0[1]);
  for (int i = 0; i < 1 * yes; i++) {
    new (p0) D;
    break;
  }
  if (yes) {
    new (p0) B;
  }
  p0 = copied(p0);
  p0 = (A *)((char *)p0 + 0);
  if (yes) {
    for (int j = 0; j < 2; j++) {
      if (j == 0) {
        new (p0) E;
      }
    }
  } else {
    p0 = same(p0);
  }
}
int main() { volatile int one = 1; run(one); }
/* prints
1
*/
