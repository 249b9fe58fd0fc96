// Terms as text for people. A long subterm is written once, on a line of its own, and then goes by its
// number.
#pragma once

#include "encoder/terms/term.h"
#include "support/text.h"

typedef struct TermPrinter {
  Text *definitions;       // gets the lines "tN = ..."
  MAP(const char *) texts; // by term id
} TermPrinter;

const char *term_text(TermPrinter *printer, Term x);
