// Valid C++ whose IR from clang breaks the model. The reports say that the program may not be at fault.
#include "birds.h"

struct Listener;
Listener *registered;
struct Listener {
  Listener() { registered = this; }
  virtual int id() { return 1; }
};
struct Radio : Listener {
  int id() override { return 2; }
};

alignas(Egg) char pool[sizeof(Egg)];
template <class Bird> struct Pooled : Bird {
  static void *operator new(size_t) { return pool; }
  static void operator delete(void *) {}
};

#if REMEDY
int main() {
  Radio radio;
  int id = __builtin_launder(registered)->id();
  Egg *egg = ::new (pool) Pooled<Egg>;
  int seen = egg->stage();
  egg = ::new (pool) Pooled<Chick>;
  return id == 2 && seen != egg->stage() ? 0 : 3;
}
#else
int main() {
  Radio radio;
  // CHECK: used as 'Radio' at {{.*}}gaps.cpp:[[@LINE+2]]
  // CHECK: note: the pointer is used across a constructor or destructor of the object; the program may be valid
  registered->id();

  delete new Pooled<Egg>;
  // CHECK: built as 'Pooled<Chick>'
  // CHECK: note: an object was built in reused storage without a launder
  delete new Pooled<Chick>;
}
#endif
