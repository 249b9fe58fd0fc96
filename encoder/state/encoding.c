#include "encoder/state/encoding.h"

void give_up(Encoding *enc, ProofStatus status, const char *format, ...) {
  va_list args;
  va_start(args, format);
  enc->proof->status = status;
  enc->proof->reason = arena_vprintf(enc->proof_arena, format, args);
  va_end(args);
  longjmp(enc->escape, 1);
}

void note_name(Encoding *enc, Strings *names, const char *name) {
  if (!strings_have(names, name)) PUSH(enc->proof_arena, names, name);
}

Value in_byte_order(const Encoding *enc, Value bytes) {
  return enc->big_endian ? value_reverse(enc->t, bytes) : bytes;
}
