// Well-defined; prints 7.
#include <cstdio>
struct Gauge {
  virtual void reset();
// CHECK: null-test.cpp:[[@LINE+4]]:{{[0-9]+}}: wrong:
// CHECK: inlined into descend at {{.*}}null-test.cpp:[[@LINE+11]]:
// CHECK: Pass: loop-simplify
// CHECK-NEXT: Known bug: LLVM hoists a strip
  bool below(unsigned mark) const { return level < mark; }
  unsigned pad = 0, level = 0;
};
unsigned descend(const Gauge *g, unsigned mark) {
#if REMEDY
  if (!g) return mark;
  while (g->below(mark)) mark -= 3;
#else
  while (g && g->below(mark)) mark -= 3;
#endif
  return mark;
}
const Gauge *volatile none;
int main() { std::printf("%u\n", descend(none, 7)); }
