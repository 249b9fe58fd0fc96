// Well-defined; prints 1.
#include <cstdio>
struct Base {
  __attribute__((noinline)) Base() {}
  explicit Base(int *) : Base() { std::printf("%d\n", stage()); }
  virtual int stage() { return 1; }
};
struct Derived : Base {
  int buffer;
// CHECK: base-initializer.cpp:[[@LINE+2]]:{{[0-9]+}}: at risk: {{.*}} [early-vtable]
// CHECK: Known bug: For a base initializer
  Derived() : Base(&buffer) {}
  int stage() override { return 2; }
};
int main() { Derived derived; }
