#pragma once
struct Egg { virtual int stage(); };
void hatch(Egg *);
inline int watch(Egg *before) {
  int seen = before->stage();
  hatch(before);
  Egg *after = __builtin_launder(before);
  if (__builtin_bit_cast(long, before) == __builtin_bit_cast(long, after)) seen += after->stage(); // <img>&
  return seen;
}
