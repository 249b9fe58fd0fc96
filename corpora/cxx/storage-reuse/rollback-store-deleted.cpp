// The store that restores the old object is deleted.
// Run without arguments, this valid program exits with 0 at -O0 and with 1 at -O2.
#include <new>
struct Ticket { int id; };
enum Fault { lost = 3 };
[[gnu::noinline]] bool tryUpgrade(Ticket *now, Fault *before, int id) {
  Fault saved = *before;
  new (now) Ticket{id};
  if (id > 0) return true;
  new (before) Fault(saved);
  return false;
}
int main(int argc, char **) {
  alignas(int) unsigned char cell[sizeof(int)];
  Fault *f = new (cell) Fault(lost);
  tryUpgrade(reinterpret_cast<Ticket *>(cell + argc - 1), f, -argc);
  return *std::launder(reinterpret_cast<Fault *>(cell)) != lost;
}
