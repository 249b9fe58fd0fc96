// The double is stored before the loop, so the long wins in round one.
// Run without arguments, this valid program exits with 0 at -O0 and with 1 at -O2.
#include <new>
[[gnu::noinline]] void stamp(unsigned char *row, void *mark, int n) {
  for (int k = 0; k < n; ++k) {
    new (row + 8 * k) long(k + 40);
    new (mark) double(0.5);
  }
}
int main(int argc, char **) {
  alignas(8) unsigned char cell[8];
  stamp(cell, cell + argc - 1, argc);
  return *std::launder(reinterpret_cast<double *>(cell)) != 0.5;
}
