// Valid C++ for which clang leaves out a strip or a launder, next to code for which it does not.
#include <compare>
#include <new>

struct Egg { virtual int stage(); };
struct Nest { long straw; Egg egg; };
int stage_of(Egg &egg) { return egg.stage(); }

int three_way(Egg *left, Egg *right) {
  // CHECK: gaps.cpp:[[@LINE+2]]:16: error: in 'three_way(Egg*, Egg*)': {{.*}} by <=> without strip [compare-without-strip]
  // CHECK-NEXT: gaps.cpp:[[@LINE+1]]:{{.*}}: note: {{.*}} tagged access here
  return (left <=> right) == 0 ? right->stage() : 0;
}

// CHECK-NEXT: gaps.cpp:[[@LINE+2]]:{{.*}} error: in 'same(Egg*, Egg*)': {{.*}} [compare-without-strip]
// CHECK-NEXT: note: in 'in_helper(
bool same(Egg *left, Egg *right) { return (left <=> right) == 0; }
int in_helper(Egg *left, Egg *right) { return same(left, right) ? right->stage() : 0; }

struct Pair {
  Egg *first, *second;
  int in_fields();
};
// CHECK-NEXT: gaps.cpp:[[@LINE+2]]:{{.*}} error: in 'Pair::in_fields()': {{.*}} [compare-without-strip]
// CHECK-NEXT: note:
int Pair::in_fields() { return (first <=> second) == 0 ? second->stage() : 0; }

// CHECK-NEXT: gaps.cpp:[[@LINE+2]]:{{.*}} error: {{.*}} subtracted without strip [ptrtoint-without-strip]
// CHECK-NEXT: note:
int difference(Egg *left, Egg *right) { return left - right == 0 ? right->stage() : 0; }

// CHECK-NEXT: gaps.cpp:[[@LINE+2]]:{{.*}} error: in 'holders({{.*}} [compare-without-strip]
// CHECK-NEXT: note: in 'stage_of(
int holders(Nest *left, Nest *right) { return left == right ? stage_of(right->egg) : 0; }

// CHECK-NEXT: gaps.cpp:[[@LINE+2]]:{{.*}} error: in 'from_integer({{.*}} [inttoptr-without-launder]
// CHECK-NEXT: note:
int from_integer(long address) { return stage_of(reinterpret_cast<Nest *>(address)->egg); }

// CHECK-NEXT: remedy for compare-without-strip: take the addresses
// CHECK: 6 findings in 1 module
void enrol(long address);
struct Enrolled { Enrolled() { enrol(reinterpret_cast<long>(this)); } };
struct Pupil : Enrolled, Egg {} pupil;

int fine(Egg *left, Egg *right, long address, Nest *nest, long *straw) {
  Egg *many = new Egg[address];
  int sum = left == right || left < right || !left || (left <=> (Egg *)nullptr) == 0;
  sum += reinterpret_cast<long>(left) + reinterpret_cast<Egg *>(address)->stage() + (&nest->straw == straw);
  for (Egg *next = many; next != many + address; next++) sum += next->stage() + (next - many);
  return sum + left->stage() + right->stage() + stage_of(nest->egg);
}
