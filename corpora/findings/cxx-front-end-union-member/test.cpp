// RUN: %clangxx -std=c++20 -O2 -fstrict-vtable-pointers %s -o %t
// RUN: %t | FileCheck --match-full-lines %s

#include <cstdio>
#include <new>
static void see(long value) { std::printf("%ld\n", value); }
struct A { virtual int f() { return 1; } };
struct B { virtual int f() { return 2; } };
union Union0 { B first[2]; A second[2]; Union0() : first() {} ~Union0() {} };
[[gnu::noinline]] void run() {
  Union0 s0;
  new (s0.second) A[2];
  see(s0.second[1].f());
}
int main() { run(); }

// CHECK: 1
