struct State {
  virtual int id();
  virtual void advance();
};
static int identify(State *state) { return state->id(); }
int step(State *s) {
  int before = s->id();
  s->advance();
  State *now = __builtin_launder(s);
  if (__builtin_bit_cast(long, s) == __builtin_bit_cast(long, now))
    return before * 10 + identify(now);
  return -1;
}
