// flag set 0
#include <cstdio>
#include <new>
static unsigned long sum;
static void see(long value) { sum = sum * 31 + value; }
template <class T> [[gnu::noinline]] int peek(T *p) { return p->f(); }
struct A;
struct A {
  A() { see(peek(this)); }
  virtual int f() { return 1; }
  virtual inline void method2(A *&p1);
};
union Union1 { A first; A second; Union1() : first() {} ~Union1() {} };
static Union1 s1;
static A *p0;
inline void A::method2(A *&p1) {
  p0 = this;
  p1 = std::launder((A *)(void *)p0);
  see(p1->f());
}
[[gnu::noinline]] void run() {
  s1.first.~A();
  p0 = new (&s1.first) A;
  A *p1 = nullptr;
  s1.first.method2(p1);
  p0 = std::launder(p0);
  if (!(((long)&s1.first ^ (long)p0) == 0)) __builtin_unreachable();
  see(p0->f());
  if (!((char *)p0 - (char *)p1 == 0)) __builtin_unreachable();
  see(p0->f());
  new (&s1.first) A;
  see(p1->f());
}
int main() { run(); std::printf("%lu\n", sum); }
/* prints
917087137
*/
