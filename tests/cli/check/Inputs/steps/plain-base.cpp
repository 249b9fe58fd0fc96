// Well-defined; prints 12.
#include <cstdio>
#include <new>
struct Node { int id; };
struct Egg : Node { virtual int stage() { return 1; } };
struct Chick : Egg { int stage() override { return 2; } };
__attribute__((noinline)) void hatch(void *nest) { new (nest) Chick; }
__attribute__((noinline)) int watch(Egg *before) {
  int seen = before->stage();
  Node *key = before;
  hatch(before);
  Egg *after = std::launder(before);
#if REMEDY
  if ((const void *)before == (const void *)after) seen = seen * 10 + after->stage();
#else
// CHECK: plain-base.cpp:[[@LINE+3]]:{{[0-9]+}}: wrong:
// CHECK: Pass: gvn
// CHECK-NEXT: Known bug: LLVM replaces a laundered pointer
  if (key == static_cast<Node *>(after)) seen = seen * 10 + after->stage();
#endif
  return seen;
}
int main() { std::printf("%d\n", watch(new Egg)); }
