// Well-defined; prints 12.
#include <coroutine>
#include <cstdio>
struct Task { struct promise_type {
  Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
  std::suspend_never initial_suspend() { return {}; }
  std::suspend_never final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() {}
}; std::coroutine_handle<> handle; };
struct Egg { virtual int stage() { return 1; } };
struct Chick { virtual int stage() { return 2; } };
template <class T> __attribute__((noinline)) T make() { return T(); }
template <class T> void show(T &t) { std::printf("%d", t.stage()); }
__attribute__((noinline)) Task watch() {
  { Egg egg = make<Egg>(); co_await std::suspend_always(); show(egg); }
// CHECK: frame-slot.cpp:[[@LINE+2]]:{{[0-9]+}}: at risk: {{.*}} [shared-frame-slot]
// CHECK: Known bug: CoroSplit
  { Chick chick = make<Chick>(); show(chick); co_await std::suspend_always(); (void)(&chick)->stage(); }
}
int main() { Task task = watch(); task.handle(); task.handle(); std::puts(""); }
