#include "chick.h"
static int own() { return 10; }
int watch(Egg *before) {
  int seen = before->stage();
  hatch(before);
  Egg *after = __builtin_launder(before);
  if (__builtin_bit_cast(long, before) == __builtin_bit_cast(long, after)) seen = seen * own() + after->stage();
  return seen;
}
