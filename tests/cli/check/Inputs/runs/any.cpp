// Well-defined; prints 12.
#include <any>
#include <cstdio>
struct Egg { virtual int stage() const { return 1; } };
struct Chick { virtual int stage() const { return 2; } };
struct Nest { Egg egg; };
struct Coop { Chick chick; };
int main() {
  std::any box = Nest{};
  const Egg *egg = &std::any_cast<Nest &>(box).egg;
  int seen = egg->stage();
  box.emplace<Coop>();
  const Chick *chick = &std::any_cast<Coop &>(box).chick;
// CHECK: any.cpp:[[@LINE+2]]:{{[0-9]+}}: wrong: {{.*}} [stale-pointer]
// CHECK: note: the object was replaced here
  std::printf("%d\n", seen * 10 + chick->stage());
}
