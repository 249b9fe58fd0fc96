// Well-defined; prints 22.
#include <cstdio>
#include <optional>
struct Egg {
  virtual int stage() { return 1; }
  virtual ~Egg() { std::fflush(stdout); }
};
struct Chick : Egg { int stage() override { return 2; } };
__attribute__((noinline)) void fill(std::optional<Chick> &nest) { nest.emplace(); }
__attribute__((noinline)) void clear(std::optional<Chick> &nest) { nest.reset(); }
volatile int rounds = 3;
int main() {
  std::optional<Chick> nest;
  fill(nest);
  Chick &chick = *nest;
  clear(nest);
  for (int i = 0, n = rounds; i < n; ++i)
#if REMEDY
    if (nest) std::printf("%d", std::launder(&chick)->stage());
#else
// CHECK: hoisted-load.cpp:[[@LINE+3]]:{{[0-9]+}}: wrong:
// CHECK: Pass: licm
// CHECK-NEXT: Known bug: LICM hoists
    if (nest) std::printf("%d", chick.stage());
#endif
    else fill(nest);
  std::puts("");
}
