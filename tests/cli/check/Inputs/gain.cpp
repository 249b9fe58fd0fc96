struct Clock {
  virtual void tick();
};
void tick_twice(Clock *clock) {
  clock->tick();
  clock->tick();
}
int seconds(int minutes) { return minutes * 60; }
