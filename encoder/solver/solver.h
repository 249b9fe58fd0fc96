// The connection to Z3. Its context is costly, so it is made at the first query and then reused.
#pragma once

#include <stdbool.h>

typedef struct Solver Solver;

Solver *solver_create(void);
void solver_destroy(Solver *solver);
// Writes each later query to PREFIX.N.smt2. Null stops that. Keeps `prefix` itself, not a copy.
void solver_dump_to(Solver *solver, const char *prefix);
// Z3 4.8.12 can crash while it makes a cutting plane with a coefficient of 2 to the 31. Without cuts it is
// slower.
void solver_avoid_cuts(Solver *solver, bool avoids);
const char *solver_version(void);
