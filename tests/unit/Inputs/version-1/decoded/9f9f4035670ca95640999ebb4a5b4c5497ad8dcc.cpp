// flag set 0
#include <bit>
#include <cstdio>
#include <new>
static unsigned long sum;
static void see(long value) { sum = sum * 31 + value; }
template <class T> T *opaque(T *p) { T *(*volatile id)(T *) = [](T *q) { return q; }; return id(p); }
struct A { virtual int f() { return 1; } };
struct B { virtual int f() { return 2; } };
[[gnu::noinline]] void run(int yes) {
  A *p1 = new A;
  see(p1->f());
  new (p1) B;
  p1 = opaque(p1);
  A *p0 = nullptr;
  if (yes) {
    if (yes) {
      p1 = opaque(p1);
      p0 = new (p1) A;
    }
    if (yes) {
      new (p0) B;
    } else {
      p1 = std::bit_cast<A *>(std::bit_cast<long>(p0));
    }
  } else {
    p0 = (A *)(long)p1;
  }
}
[[gnu::constructor]] static void start() { run(1); }
int main() { std::printf("%lu\n", sum); }
/* prints
1
*/
