// One stale use in each function, each by another route. The CHECK lines expect them in order.
#include "birds.h"

extern "C" void *memcpy(void *, const void *, size_t), *malloc(size_t), *realloc(void *, size_t);
OPAQUE void hatch(void *nest) { new (nest) Chick; }

// CHECK: error: stale vtable pointer: the object at 0x{{.*}} changed from 'Egg' to 'Chick'
// CHECK-NEXT: used as 'Chick' at {{.*}}stale.cpp:[[@LINE+7]]:15 in direct(Egg*)
// CHECK-NEXT: the same pointer saw 'Egg' at {{.*}}stale.cpp:[[@LINE+4]]:8 in direct(Egg*)
// CHECK-NEXT: the type was changed at {{.*}}stale.cpp:5:{{.*}} in hatch(void*)
// CHECK-NEXT: note: use the pointer that placement new returned
OPAQUE int direct(Egg *egg) {
  egg->stage();
  hatch(egg);
  return egg->stage();
}

struct Nest { Egg *egg; long warmth; };
struct Barn { long straw[4]; Egg *egg; };

// CHECK: used as 'Chick' at {{.*}} in in_field(
OPAQUE int in_field(Nest *nest) { return nest->egg->stage(); }
// CHECK: used as 'Chick' at {{.*}} in as_argument(
OPAQUE int as_argument(int, void *, Egg &egg) { return egg.stage(); }
OPAQUE Egg *identity(Egg *egg) { return egg; }
// CHECK: used as 'Chick' at {{.*}} in returned(
OPAQUE int returned(Egg *egg) { return identity(egg)->stage(); }
OPAQUE Nest wrap(Egg *egg) { return {egg, 1}; }
// CHECK: used as 'Chick' at {{.*}} in returned_in_struct(
OPAQUE int returned_in_struct(Egg *egg) { return wrap(egg).egg->stage(); }
// CHECK: used as 'Chick' at {{.*}} in by_value(
OPAQUE int by_value(Barn barn) { return barn.egg->stage(); }
// CHECK: used as 'Chick' at {{.*}} in copied(
OPAQUE int copied(Barn *barn) {
  static Barn copy;
  memcpy(&copy, barn, sizeof copy);
  return static_cast<volatile Barn &>(copy).egg->stage();
}
// CHECK: used as 'Chick' at {{.*}} in reallocated(
OPAQUE int reallocated(Egg *egg) {
  Egg **eggs = static_cast<Egg **>(malloc(sizeof egg));
  *eggs = egg;
  return (*static_cast<Egg **>(realloc(eggs, 1 << 20)))->stage();
}
// CHECK: used as 'Chick' at {{.*}} in atomic(
OPAQUE int atomic(Egg *egg) {
  static Egg *shared;
  __atomic_store_n(&shared, egg, __ATOMIC_RELEASE);
  return __atomic_load_n(&shared, __ATOMIC_ACQUIRE)->stage();
}
// CHECK: used as 'Chick' at {{.*}} in after_throw(
OPAQUE int after_throw(Egg *egg) {
  try {
    throw 1;
  } catch (int) {
    return egg->stage();
  }
}
// CHECK: used as 'Chick' at {{.*}} in member_pointer(
OPAQUE int member_pointer(Egg *egg, int (Egg::*method)()) { return (egg->*method)(); }
// CHECK: used as 'Chick' at {{.*}} in after_many_launders(
OPAQUE int after_many_launders(Egg *egg) {
  for (int i = 0; i < 1000; i++) __builtin_launder(egg)->stage();
  return egg->stage();
}

Egg resident;
Egg *resident_pointer = &resident;
// CHECK: used as 'Chick' at {{.*}} in global(
OPAQUE int global() {
  resident_pointer->stage();
  hatch(&resident);
  int stage = resident_pointer->stage();
  new (&resident) Egg;
  return stage;
}

struct Wing { virtual int span() { return 1; } };
struct Duck : Egg, Wing {};
struct Swan : Egg, Wing { int span() override { return 2; } };
// CHECK: changed from 'Duck' to 'Swan'
// CHECK-NEXT: used as 'Swan' at {{.*}} in second_base(
OPAQUE int second_base(Duck *duck) {
  Wing *wing = duck;
  new (duck) Swan;
  return wing->span();
}

struct Left : virtual Egg {};
struct Right : virtual Egg {};
struct Goose : Left, Right {};
struct Crane : Left, Right { int stage() override { return 2; } };
// CHECK: changed from 'Goose' to 'Crane'
// CHECK-NEXT: used as 'Crane' at {{.*}} in virtual_base(
OPAQUE int virtual_base(Goose *goose) {
  Egg *egg = goose;
  goose->~Goose();
  new (goose) Crane;
  return egg->stage();
}

// CHECK: used as 'Chick' at {{.*}} in changed_by_library(
OPAQUE int changed_by_library(Egg *egg) {
  library_hatch(egg);
  return egg->stage();
}
// CHECK: used as 'Chick' at {{.*}} in called_by_library(
OPAQUE int called_by_library(Egg *egg) {
  egg->stage();
  hatch(egg);
  return egg->stage();
}

// CHECK: sum 34
// CHECK: vptrcheck: 17 stale vtable pointers reported
int main() {
  Egg *egg = new Egg;
  Nest nest = {egg, 0};
  Barn barn = {{}, egg};
  int sum = direct(egg) + in_field(&nest) + as_argument(0, &nest, *egg) + returned(egg) +
            returned_in_struct(egg) + by_value(barn) + copied(&barn) + reallocated(egg) + atomic(egg) +
            after_throw(egg) + member_pointer(egg, &Egg::stage) + after_many_launders(egg) + global() +
            second_base(new Duck) + virtual_base(new Goose) + changed_by_library(new Egg) +
            library_call(called_by_library);
  in_field(&nest); // each place is reported once
  printf("sum %d\n", sum);
}
