#pragma once
#include <egg.h>
struct Chick : Egg {
  int stage() override {
    return 2;
  }
};
int watch(Egg *before);
void hatch(void *nest);
