// Well-defined; exits with 0. The second remedy is the one for a bug that has no other.
#include <new>
struct Record { long id; int field[5]; long stamp; };
Record input = {1, {10, 20, 30, 40, 50}, 2}, output;
#if REMEDY == 2
[[clang::optnone]]
#endif
__attribute__((noinline)) void relay(Record &to, const Record &from) {
  Record staged;
#if REMEDY == 1
  staged = from;
#else
  // CHECK: old-sroa.cpp:[[@LINE+3]]:{{[0-9]+}}: wrong:
  // CHECK: Pass: sroa
  // CHECK-NEXT: Known bug: SROA deletes a launder {{.*}} Fixed in LLVM 22.
  new (&staged) Record(from);
#endif
  to = staged;
}
int main() { relay(output, input); return output.field[2] - 30; }
