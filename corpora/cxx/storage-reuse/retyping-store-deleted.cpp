// The store that gives the cell its first type back is deleted.
// Run without arguments, this valid program exits with 0 at -O0 and with 1 at -O2.
#include <new>
[[gnu::noinline]] long long recycle(unsigned char *cell, long a, long b) {
  new (cell) long long(7);
  long *second = new (cell + a) long(9);
  long kept = *reinterpret_cast<long *>(std::launder(reinterpret_cast<long *>(cell + b)));
  new (cell + b) long long(kept);
  return *std::launder(reinterpret_cast<long long *>(cell));
}
int main(int argc, char **) {
  alignas(8) unsigned char cell[8];
  return recycle(cell, argc - 1, argc - 1) != 9;
}
