#pragma once
struct Egg {
  virtual int stage() {
    return 1;
  }
};
