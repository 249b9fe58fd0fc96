#include "ir/attribute_table.h"

#include "support/text.h"

#include <string.h>

static const IrAttributeRow ATTRIBUTES[] = {
#define X(id, name, places, role, flags) {IR_ATTR_##id, name, places, IR_ROLE_##role, flags},
    IR_ATTRIBUTES(X)
#undef X
};

// allocptr and allocalign only refine allockind, and elementtype is part of inline asm's name. A final '*'
// stands for any ending.
static const char HINTS[] =
    "alignstack allocalign allocptr alwaysinline cold convergent disable_sanitizer_instrumentation "
    "elementtype flatten fn_ret_thunk_extern hot hybrid_patchable immarg inlinehint jumptable minsize "
    "nocf_check "
    "nodivergencesource noduplicate noext noimplicitfloat noinline noipa nomerge nonlazybind nooutline "
    "noprofile noredzone "
    "nosanitize_* optdebug optforfuzzing optnone optsize safestack sanitize_* shadowcallstack skipprofile "
    "speculative_load_hardening ssp sspreq sspstrong uwtable vscale_range";

// The reader of calls looks at "no-builtin*".
static const char STRING_HINTS[] =
    "alloc-family alloc-variant-zeroed branch-protection-* branch-target-enforcement "
    "correctly-rounded-divide-sqrt-fp-math darwin-stkchk-strong-link disable-tail-calls dontcall-* "
    "fentry-call "
    "fmv-features frame-pointer function-inline-* function-instrument guarded-control-stack "
    "indirect-tls-seg-refs "
    "instrument-function-* min-legal-vector-width modular-format no-builtin* no-frame-pointer-elim* "
    "nooutline no-inline-line-tables no-jump-tables no-stack-arg-probe no-trapping-math "
    "no_caller_saved_registers "
    "patchable-function* prefer-vector-width probe-stack profile-sample-accurate ptrauth-* "
    "sample-profile-suffix-elision-policy sign-return-address* split-stack stack-probe-size "
    "stack-protector-buffer-size stackrealign target-abi target-cpu target-features trap-func-name tune-cpu "
    "uniform-work-group-size use-sample-profile use-soft-float vector-function-abi-variant warn-stack-size "
    "xray-* zero-call-used-regs";

static const char FLOAT_MODES[] =
    "approx-func-fp-math denormal-fp-math* less-precise-fpmad no-infs-fp-math "
    "no-nans-fp-math no-signed-zeros-fp-math reciprocal-estimates unsafe-fp-math";

const IrAttributeRow *ir_attribute_find(IrAttributePlace place, const char *name, size_t length) {
  for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++) {
    const IrAttributeRow *row = &ATTRIBUTES[i];
    if ((row->places & place) && strlen(row->name) == length && memcmp(row->name, name, length) == 0)
      return row;
  }
  return NULL;
}

const char *ir_attribute_name(IrAttributeId id) {
  return ATTRIBUTES[id].name;
}

const char *ir_flag_name(IrAttributePlace place, uint32_t flags) {
  for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++)
    if ((ATTRIBUTES[i].places & place) && (ATTRIBUTES[i].flags & flags)) return ATTRIBUTES[i].name;
  return NULL;
}

bool ir_attribute_is_hint(const char *name, size_t length) {
  return word_list_has(HINTS, name, length);
}

bool ir_string_attribute_is_hint(const char *key, size_t length) {
  return word_list_has(STRING_HINTS, key, length);
}

bool ir_string_attribute_is_float_mode(const char *key, size_t length) {
  return word_list_has(FLOAT_MODES, key, length);
}
