// flag set 0
#include <cstdio>
#include <new>
static void see(long value) { std::printf("%ld\n", value); }
template <class T> [[gnu::noinline]] int peek(T *p) { return p->f(); }
template <class T> T *opaque(T *p) { T *(*volatile id)(T *) = [](T *q) { return q; }; return id(p); }
template <class T> [[gnu::noinline]] T *same(T *p) { return p; }
struct A { A() { see(peek(this)); } virtual int f() { return 1; } };
struct C : virtual A { C() { see(f()); } virtual int f() { return 3; } };
struct D : A { D() {} ~D() { see(f()); } virtual int f() { return 4; } };
[[gnu::weak]] A *helper6(A *p0, A *p1, C &s0) {
  p1 = !((long)&s0 == (long)p1) ? (A *)&s0 : (A *)p1;
  see(p1->f());
  return p0;
}
[[gnu::noinline]] void run() {
  C &s0 = *new C;
  A *p1 = same(&s0);
  see(p1->f());
  opaque(p1);
  see(p1->f());
  p1 = new (&s0) D();
  A *p0 = nullptr;
  p0 = helper6(p0, p1, s0);
  opaque(p1);
  p0 = helper6(p0, p1, s0);
  try {
    see(p1->f());
    throw C();
  } catch (C &caught) {
    see(caught.f());
  }
  p1 = (char *)p1 - (char *)&s0 == 0 ? (A *)p1 : (A *)&s0;
  see(p1->f());
  see(p1->f());
  p0 = helper6(p0, p1, s0);
  see(p1->f());
}
int main() { run(); }
/* prints
1
3
3
3
1
4
4
4
1
3
3
4
4
4
4
*/
