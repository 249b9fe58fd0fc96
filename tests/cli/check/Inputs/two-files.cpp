// Well-defined; exits with 0. Only inlining across the two files shows the comparison to GVN.
#include <compare>
#include <new>
struct State { virtual int id() { return 1; } };
struct Open : State { int id() override { return 2; } };
bool same(State *a, State *b);
void advance(State *s);
#if PART == 1
__attribute__((noinline)) int step(State *s) {
  int before = s->id();
  advance(s);
  State *now = std::launder(s);
  // CHECK: two-files.cpp:[[@LINE+3]]:{{[0-9]+}}: wrong:
  // CHECK: In: step(State*), from the link of 1.cpp
  // CHECK-NEXT: Pass: gvn
  return same(s, now) ? before * 10 + now->id() : -1;
}
State *volatile keep;
int main() { keep = new State; return step(keep) - 12; }
#else
// RISK-NOT: wrong:
// RISK: two-files.cpp:[[@LINE+1]]:{{[0-9]+}}: at risk:
bool same(State *a, State *b) { return (a <=> b) == 0; }
__attribute__((noinline)) void advance(State *s) { new (s) Open; }
#endif
