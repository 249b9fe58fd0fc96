// Prints 1 3 0. REMEDY 1 launders in the base's constructor, and REMEDY 2 changes the initializer.
#include <new>
extern "C" int printf(const char *, ...);

#if REMEDY == 1
#define SELF std::launder(this)
#else
#define SELF this
#endif
#if REMEDY == 2
#define BUFFER nullptr
#else
#define BUFFER &buffer
#endif

struct Base {
  __attribute__((noinline)) Base() {}
  explicit Base(int *) : Base() { printf("%d", SELF->stage()); }
  virtual int stage() { return 1; }
};
// CHECK: early-vtable.cpp:[[@LINE+2]]:{{.*}} error: in 'Derived::Derived()': {{.*}} may see the vtable of 'Derived' instead of the vtable of 'Base' [early-vtable]
// CHECK-NEXT: early-vtable.cpp:[[@LINE-4]]:{{.*}} note: {{.*}} the vtable is loaded here
struct Derived : Base { Derived() : Base(BUFFER) {} int stage() override { return 2; } int buffer; };

template <class T> T &itself(T &value) { return value; }
struct Second {
  __attribute__((noinline)) Second() {}
  explicit Second(int *) : Second() { [this] { show(); }(); }
  void show() { printf(" %d", itself(*SELF).size()); }
  virtual int size() { return 3; }
};
struct First { virtual void open() {} };
// CHECK-NEXT: early-vtable.cpp:[[@LINE+2]]:{{.*}} error: in 'Both::Both()': {{.*}} [early-vtable]
// CHECK-NEXT: note: in 'Second::show()'
struct Both : First, Second { Both() : Second(BUFFER) {} int size() override { return 4; } int buffer; };

// This base loads its vtable only in the constructor that stores it.
struct Quiet { Quiet() { noise(); } explicit Quiet(int *) : Quiet() {} virtual int noise() { return 1; } };
struct Harmless : Quiet { Harmless() : Quiet(&buffer) {} int noise() override { return 0; } int buffer; };
// CHECK: 2 findings

int main() {
  Derived derived;
  Both both;
  Quiet *quiet = new Harmless;
  printf(" %d\n", quiet->noise());
}
