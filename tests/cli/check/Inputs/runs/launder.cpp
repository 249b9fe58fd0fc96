// Well-defined; prints 12.
#include <cstdio>
#include <new>
struct Egg { virtual int stage() { return 1; } };
struct Chick { virtual int stage() { return 2; } };
template <class T> struct Leaf { T value; };
template <class T> struct Box : Leaf<T> {};
// CHECK: launder.cpp:[[@LINE+2]]:{{[0-9]+}}: wrong: {{.*}} [stale-pointer]
// CHECK: note: the object was replaced here
template <class T> int stage(T &t) { return t.stage(); }
template <class T> __attribute__((noinline)) void build(void *nest) { new (nest) Box<T>; }
template <class T> int use(void *nest) {
  build<T>(nest);
  return stage(std::launder(static_cast<Box<T> *>(nest))->value);
}
__attribute__((noinline)) int watch(void *nest) {
  int seen = use<Egg>(nest);
  return seen * 10 + use<Chick>(nest);
}
int main() { std::printf("%d\n", watch(operator new(8))); }
