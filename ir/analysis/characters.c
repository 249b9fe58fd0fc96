#include "ir/analysis/characters.h"

#include "ir/analysis/symbols.h"
#include "ir/library.h"

uint32_t ir_character_size(const IrFunction *function) {
  if (!function->library || function->defined) return 0;
  if (function->libfunc->id == IR_LIB_STRLEN) return 1;
  uint64_t wide = function->module->symbols->wchar_size;
  return function->libfunc->id == IR_LIB_WCSLEN && (wide == 2 || wide == 4) ? (uint32_t)wide : 0;
}
