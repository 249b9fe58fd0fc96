// Valid code that replaces objects in place. Prints 42 for each case, and with REMEDY has no report.
#include <new>
#include <optional>
extern "C" int printf(const char *, ...);
#define OUTLINE __attribute__((noinline))

struct Cat { virtual int legs() { return 4; } };
struct Bird { virtual int legs() { return 2; } };
template <class Pet> int count(Pet *pet) {
#if REMEDY
  pet = std::launder(pet);
#endif
  return pet->legs();
}

template <class Pet> struct Cage { OUTLINE Cage() {} virtual void open() {} Pet pet; };
template <class Pet> struct Van : Cage<Pet> {};
template <class Pet> struct Basket { Pet pet; };
template <class Pet> struct Hamper : Basket<Pet> {};
template <int> struct Finch : Bird {};

// CHECK: changed from 'Cat' to 'Bird'
// CHECK: the type was changed at {{.*}}replaced.cpp:[[@LINE+4]]:{{.*}} in member(
// CHECK-NEXT: note: the object is a member of a dynamic class that was replaced in place
OUTLINE int member(Cage<Cat> *cage) {
  int before = count(&cage->pet);
  return before * 10 + count(&(new (cage) Cage<Bird>)->pet);
}

alignas(Van<Cat>) char garage[sizeof(Van<Cat>)];
// CHECK: changed from 'Cat' to 'Finch<2>'
// CHECK: the type was changed at {{.*}}replaced.cpp:[[@LINE+3]]:{{.*}} in member_of_base(
OUTLINE int member_of_base() {
  int before = count(&(new (garage) Van<Cat>)->pet);
  return before * 10 + count(&(new (garage) Van<Finch<2>>)->pet);
}

// CHECK: changed from 'Cat' to 'Finch<3>'
// CHECK: the type was changed at {{.*}}replaced.cpp:[[@LINE+4]]:{{.*}} in plain_holder(
// CHECK-NEXT: note: use the pointer that placement new returned
OUTLINE int plain_holder(void *room) {
  int before = count(&std::launder(static_cast<Hamper<Cat> *>(room))->pet);
  new (room) Hamper<Finch<3>>;
  return before * 10 + count(&std::launder(static_cast<Hamper<Finch<3>> *>(room))->pet);
}

union Perch { Cat cat; Finch<4> finch; Perch() : cat() {} };
template <class Pet> int count(Perch &perch, Pet Perch::*pet) { return count(&(perch.*pet)); }
// CHECK: changed from 'Cat' to 'Finch<4>'
// CHECK: the type was changed at {{.*}}replaced.cpp:[[@LINE+3]]:{{.*}} in union_member(
OUTLINE int union_member(Perch perch) {
  int before = count(perch, &Perch::cat);
  new (&perch.finch) Finch<4>;
  return before * 10 + count(perch, &Perch::finch);
}

// After a member's constructor, clang may load its vtable in order to assume it, where no launder fits.
struct Owl { OUTLINE Owl() {} virtual int legs(); };
#if REMEDY
struct Barn { virtual void open() {} std::optional<Owl> pet{std::in_place}; int legs() { return count(&*pet); } };
#else
struct Barn { virtual void open() {} Owl pet; int legs() { return count(&pet); } };
#endif
// CHECK: used as 'Owl' at {{.*}} in Barn::Barn()
OUTLINE int assumed() {
  alignas(Barn) char room[sizeof(Barn)];
  int before = count(&(new (room) Cage<Cat>)->pet);
  return before * 10 + (new (room) Barn)->legs();
}
int Owl::legs() { return 2; }

// The heap reuses the address, but each allocation has a stripped group of its own.
template <class Pet> OUTLINE int visit() {
  auto *cage = new Cage<Pet>;
  int legs = count(&cage->pet);
  delete cage;
  return legs;
}
OUTLINE int fresh_allocations() {
  int cats = 0, birds = 0;
  for (int round = 0; round < 100; round++) cats = visit<Cat>(), birds = visit<Bird>();
  return cats * 10 + birds;
}
// CHECK-NOT: visit

int main() {
  printf("%d ", member(new Cage<Cat>));
  printf("%d ", member_of_base());
  printf("%d ", plain_holder(new Hamper<Cat>));
  printf("%d ", union_member({}));
  printf("%d ", assumed());
  printf("%d\n", fresh_allocations());
}
