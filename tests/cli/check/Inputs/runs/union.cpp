// Well-defined; prints 12.
#include <cstdio>
#include <new>
struct Egg { virtual int stage() { return 1; } };
struct Chick { virtual int stage() { return 2; } };
union Nest { Egg egg; Chick chick; Nest() : egg() {} };
__attribute__((noinline)) void hatch(Nest &nest) { new (&nest.chick) Chick; }
// CHECK: union.cpp:[[@LINE+2]]:{{[0-9]+}}: wrong: {{.*}} [stale-pointer]
// CHECK: note: the object was replaced here
template <class T> int stage(Nest &nest, T Nest::*member) { return (&(nest.*member))->stage(); }
__attribute__((noinline)) int watch(Nest &nest) {
  int seen = stage(nest, &Nest::egg);
  hatch(nest);
  return seen * 10 + stage(nest, &Nest::chick);
}
int main() { Nest nest; std::printf("%d\n", watch(nest)); }
