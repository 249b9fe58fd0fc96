// The releases of LLVM in which a rule of the model or the syntax changed. See docs/model.md.
#pragma once

enum {
  FIRST_LOWERED_LLVM = 23,                       // its text needs ir/text/dialect.h
  FIRST_LLVM_WITH_DEREFERENCEABLE_AT_POINT = 23, // until then, the promise outlives a free
  FIRST_LLVM_WITHOUT_STRIP = 24,
};
