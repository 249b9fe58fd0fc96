// Well-defined; prints 12.
#include <compare>
#include <cstdio>
#include <new>
struct Egg { virtual int stage() { return 1; } };
struct Chick : Egg { int stage() override { return 2; } };
__attribute__((noinline)) void hatch(void *nest) { new (nest) Chick; }
__attribute__((noinline)) int watch(Egg *before) {
  int seen = before->stage();
  hatch(before);
  Egg *after = std::launder(before);
#if REMEDY
  if (((const void *)before <=> (const void *)after) == 0) seen = seen * 10 + after->stage();
#else
// CHECK: three-way.cpp:[[@LINE+3]]:{{[0-9]+}}: wrong:
// CHECK: Pass: gvn
// CHECK-NEXT: Known bug: LLVM replaces a laundered pointer {{.*}} Fixed in LLVM 24.
  if ((before <=> after) == 0) seen = seen * 10 + after->stage();
#endif
  return seen;
}
int main() { std::printf("%d\n", watch(new Egg)); }
