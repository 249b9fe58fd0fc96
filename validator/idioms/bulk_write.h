// The memset or memmove that does the work of a fill or a copy.
#pragma once

#include "validator/idioms/emitter.h"
#include "validator/idioms/recognition.h"

// It may take a !tbaa tag of the `target` module, if that says no more than the loop's do.
void emit_bulk_write(const Emitter *e, const Idiom *idiom, const IrValue *last_round, const IrModule *target);
