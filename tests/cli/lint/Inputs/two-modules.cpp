// Each hazard needs both PART 1 and PART 2 to show. PART 3 is another program's `same`.
#include <compare>

struct State { virtual int id(); };
bool same(State *a, State *b);
extern State *current;
int current_id();

struct Reader {
  Reader();
  explicit Reader(int *buffer);
  virtual int size();
};

#if PART == 1
// CHECK: two-modules.cpp:[[@LINE+2]]:{{.*}} error: in 'File::File()': {{.*}} [early-vtable]
// CHECK-NEXT: note: in 'Reader::Reader(int*)': the vtable is loaded here
struct File : Reader { File() : Reader(&buffer) {} int size() override; int buffer; } file;
int step(State *before, State *now) { return same(before, now) ? now->id() : -1; }
// CHECK: two-modules.cpp:[[@LINE+2]]:{{.*}} error: in 'is_current(State*)': {{.*}} [compare-without-strip]
// CHECK-NEXT: note: in 'current_id()'
bool is_current(State *state) { return (state <=> current) == 0; }
#elif PART == 2
// CHECK: two-modules.cpp:[[@LINE+2]]:{{.*}} error: in 'same(State*, State*)': {{.*}} [compare-without-strip]
// CHECK-NEXT: note: in 'step(State*, State*)'
bool same(State *a, State *b) { return (a <=> b) == 0; }
State *current;
int current_id() { return current->id(); }
Reader::Reader(int *buffer) : Reader() { *buffer = size(); }
#else
bool same(State *, State *) { return true; }
#endif
// CHECK: 3 findings in
