// flag set 0
#include <cstdio>
#include <new>
#include <typeinfo>
static unsigned long sum;
static void see(long value) { sum = sum * 31 + value; }
template <class T> T *opaque(T *p) { T *(*volatile id)(T *) = [](T *q) { return q; }; return id(p); }
struct A { long a0, a1, a2, a3; long get_a() { return a0; } virtual int f() { return 1; } };
struct B : A { virtual int f() { return 2; } };
union Union0 { B first; A second; Union0() : first() {} ~Union0() {} };
[[gnu::noinline]] void run() {
  unsigned char s1 alignas(8)[40];
  Union0 &s0 = *new Union0;
  new (&s1[0]) A();
  A *p0 = nullptr;
  if (p0) see(p0->f());
  B *p3 = new (&s1[0]) B();
  A *p2 = std::launder(reinterpret_cast<A *>(p3));
  new (&s0.first) B;
  if (p2) see(p2->f());
  A *p1 = new (p2) A();
  new (&s0.second) A;
  if (p1) see(p1->f());
  new (p1) B;
  p2 = new (p1) A;
  if (p0) see(p0->a1);
  p1 = p0 && p0->get_a() != 1 ? (A *)p3 : (A *)p0;
  if (p1) see(p1->a0);
  p2 = opaque<A>(nullptr);
  if (p2 && typeid(*p2) == typeid(A)) {
    new (&s0.second) A;
  }
  if (p1) see(p1->a1);
}
int main() { run(); std::printf("%lu\n", sum); }
/* prints
63
*/
