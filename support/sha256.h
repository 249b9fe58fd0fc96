// SHA-256, for keys that stand for their contents: where two that collide would give a wrong answer.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Sha256 {
  uint32_t state[8];
  uint8_t block[64];
  uint64_t size;
} Sha256;

typedef struct Digest {
  char hex[65];
} Digest;

Sha256 sha256_start(void);
void sha256_add(Sha256 *hash, const void *data, size_t size);
// These add the size first, so that no two lists of fields give the same bytes. `text` may be null.
void sha256_add_field(Sha256 *hash, const void *data, size_t size);
void sha256_add_string(Sha256 *hash, const char *text);
Digest sha256_finish(Sha256 hash);
