// Prints 12. REMEDY 1 puts the variables in one scope, and REMEDY 2 moves one to the heap.
#include <memory>
#include <coroutine>
extern "C" int printf(const char *, ...);

struct Task {
  struct promise_type {
    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  std::coroutine_handle<> resume;
};
#define PAUSE co_await std::suspend_always()

struct Egg { virtual int stage() { return 1; } };
struct Chick { virtual int stage() { return 2; } };
struct Nest { long straw; Egg egg; };
struct Coop { long straw; Chick chicks[2]; };
struct Cup { Egg egg; };
template <class T> __attribute__((noinline)) T make() { return T(); }
template <class T> void show(T &bird) { printf("%d", bird.stage()); }

__attribute__((noinline)) Task watch() {
#if REMEDY == 1
  Egg egg = make<Egg>(); PAUSE; show(egg);
  Chick chick = make<Chick>(); show(chick); PAUSE; (&chick)->stage();
#elif REMEDY == 2
  { Egg egg = make<Egg>(); PAUSE; show(egg); }
  { auto chick = std::make_unique<Chick>(make<Chick>()); show(*chick); PAUSE; chick->stage(); }
#else
  // CHECK: frame-slots.cpp:[[@LINE+3]]:{{.*}} error: in 'watch()': this 'Chick' may get the slot of an earlier 'Egg' {{.*}} [shared-frame-slot]
  // CHECK-NEXT: frame-slots.cpp:[[@LINE+1]]:{{.*}} note:
  { Egg egg = make<Egg>(); PAUSE; show(egg); }
  { Chick chick = make<Chick>(); show(chick); PAUSE; (&chick)->stage(); }
#endif
}

#if !REMEDY
Task members_in_a_loop(int rounds) {
  while (rounds--) {
    // CHECK-NEXT: frame-slots.cpp:[[@LINE+2]]:{{.*}} error: {{.*}} this 'Nest' may get the slot of an earlier 'Coop'
    // CHECK: frame-slots.cpp:[[@LINE+2]]:{{.*}} error: {{.*}} this 'Coop' may get the slot of an earlier 'Nest'
    if (rounds % 2) { Nest nest; PAUSE; show(nest.egg); }
    else { Coop coop; PAUSE; show(coop.chicks[rounds / 2 % 2]); }
  }
}
#endif
// CHECK: 3 findings

Task one_or_the_other(bool choice) {
  if (choice) { Egg egg; PAUSE; show(egg); }
  else { Chick chick; PAUSE; show(chick); }
}

Task one_vtable() {
  { Egg egg; PAUSE; show(egg); }
  { Cup cup; PAUSE; show(cup.egg); }
}

Task one_on_the_stack() {
  { Egg egg; PAUSE; show(egg); }
  { Chick chick; show(chick); }
}

int main() {
  Task task = watch();
  task.resume();
  task.resume();
  printf("\n");
}
