// The remedies for comparisons and casts. Prints 12 12 12.
#include <compare>
#include <new>
extern "C" int printf(const char *, ...);

struct Egg { virtual int stage() { return 1; } };
struct Chick : Egg { int stage() override { return 2; } };
struct Nest { Egg egg; };
__attribute__((noinline)) void hatch(void *nest) { new (nest) Chick; }
const void *plain(Egg *egg) { return egg; }

template <class Renew> __attribute__((noinline)) int watch(Egg *before, Renew renew) {
  int seen = before->stage();
  hatch(before);
  return seen * 10 + renew(before, std::launder(before));
}

int main() {
  printf("%d %d %d\n",
         watch(new Egg, [](Egg *a, Egg *b) { return (plain(a) <=> plain(b)) == 0 ? b->stage() : 0; }),
         watch(new Egg, [](Egg *a, Egg *b) { return (long)plain(a) == (long)plain(b) ? b->stage() : 0; }),
         watch(new Egg, [](Egg *a, Egg *) { return std::launder(&((Nest *)(long)a)->egg)->stage(); }));
}
