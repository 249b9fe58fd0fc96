// RUN: %clangxx -std=c++20 -O1 -fstrict-vtable-pointers %s -o %t
// RUN: %t | FileCheck --match-full-lines %s

#include <cstdio>
static void see(long value) { std::printf("%ld\n", value); }
static struct B *keptB;
struct A { virtual int f() { return 1; } };
struct B { B() { keptB = this; } virtual int f() { return 2; } };
struct C : A, B { virtual int f() { return 3; } };
[[gnu::noinline]] void run() {
  A *p3 = new C;
  see(keptB->f());
}
int main() { run(); }

// CHECK: 3
