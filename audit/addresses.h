// Splits an address into a base and a constant offset.
#pragma once

#include "audit/queries.h"

typedef struct Address {
  LLVMValueRef base;
  int64_t offset;
} Address;

// Changes nothing, and returns false, unless the indices of the getelementptr are constants.
bool add_constant_offset(LLVMModuleRef module, LLVMValueRef gep, int64_t *offset);
// Looks through casts and through getelementptrs whose indices are constants.
Address address_split(LLVMModuleRef module, LLVMValueRef pointer);
