// flag set 0
#include <cstdio>
#include <new>
static void see(long value) { std::printf("%ld\n", value); }
template <class T> [[gnu::noinline]] int peek(T *p) { return p->f(); }
template <class T> T *address(T &object) { return &object; }
struct A { A() { see(f()); } virtual int f() { return 1; } };
struct B : virtual A { virtual int f() { return 2; } };
union Union0 { A first; B second; Union0() : first() {} ~Union0() {} };
[[gnu::noinline]] void run() {
  static Union0 s0;
  A *p1 = address(s0.first);
  see(s0.first.f());
  A *p0 = new (p1) A;
  if (p0) see(p0->f());
  p0 = new (p0) A();
  see(p0->f());
  if (&(char &)*p1 == &(char &)*p0) {
    new (&s0.first) A;
    see(p0->f());
  }
  if (!(p1 <= p0 && p1 >= p0)) {
    see(p0->f());
    p1 = new (p1) A;
    see(p1->f());
  } else {
    new (p1) A;
  }
  see(peek(&s0.first));
}
int main() { run(); }
/* prints
1
1
1
1
1
1
1
1
1
1
*/
