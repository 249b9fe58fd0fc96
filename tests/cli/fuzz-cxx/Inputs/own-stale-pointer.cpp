// The interpreter has no getpid, so only the run-time checks can tell.
extern "C" int printf(const char *, ...), getpid();
inline void *operator new(decltype(sizeof 0), void *place) { return place; }
struct Egg { virtual int stage() { return 1; } };
struct Chick : Egg { int stage() override { return 2; } };
__attribute__((noinline)) void hatch(void *nest) { new (nest) Chick; }
__attribute__((noinline)) int watch(Egg *egg) { int seen = egg->stage(); hatch(egg); return seen * 10 + egg->stage(); }
int main() { if (getpid()) printf("%d\n", watch(new Egg)); }
