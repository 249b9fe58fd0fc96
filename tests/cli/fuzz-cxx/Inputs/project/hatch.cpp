#include "chick.h"
inline void *operator new(decltype(sizeof 0), void *place) { return place; }
void hatch(void *nest) { new (nest) Chick; }
