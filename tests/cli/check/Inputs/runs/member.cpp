// Well-defined; prints 42.
#include <cstdio>
#include <new>
#define OUTLINE __attribute__((noinline))
struct Cat { virtual int legs() { return 4; } };
struct Bird { virtual int legs() { return 2; } };
struct CatBox { virtual void open() {} Cat pet; };
struct BirdBox { OUTLINE BirdBox() {} virtual void open() {} Bird pet; };
// CHECK: member.cpp:[[@LINE+2]]:{{[0-9]+}}: wrong: {{.*}} [replaced-member]
// CHECK: note: the object was replaced here
template <class Pet> int count(Pet *pet) { return pet->legs(); }
OUTLINE int swap(CatBox *box) {
  int before = count(&box->pet);
  BirdBox *next = new (box) BirdBox;
  return before * 10 + count(&next->pet);
}
int main() { std::printf("%d\n", swap(new CatBox)); }
