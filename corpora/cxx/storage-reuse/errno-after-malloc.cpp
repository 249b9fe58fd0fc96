// A failing malloc sets errno, but the optimized function returns 0.
// Run without arguments, this valid program exits with 0 at -O0 and with 1 at -O2.
#include <cerrno>
#include <cstdlib>
void *block;
[[gnu::noinline]] int reserve(unsigned long bytes) {
  errno = 0;
  block = std::malloc(bytes);
  return errno;
}
int main(int argc, char **) { return reserve(~0ul - argc) != ENOMEM; }
