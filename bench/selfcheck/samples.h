// The functions of a real module, each as a small module of its own in which the callees are declarations.
#pragma once

#include "support/error.h"

#include <stdint.h>

typedef struct Samples Samples;

// Null if the file is unreadable or defines no function.
Samples *samples_open(const char *path, Error *error);
void samples_close(Samples *samples); // also takes null
// The seed's function, valid until the next call, or null if it cannot be cut out. Neighbouring seeds are
// cheap, since they share their function.
const char *samples_draw(Samples *samples, uint64_t seed);
