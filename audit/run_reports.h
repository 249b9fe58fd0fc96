// Collects what programs with run-time checks have left in the folder that VPTRCHECK_REPORTS named.
#pragma once

#include "audit/queries.h"

#define RUN_REPORTS_VARIABLE "VPTRCHECK_REPORTS"

typedef struct RunPlace {
  SourcePlace source;   // with a full path; the file is null if there is no such place
  const char *function; // demangled
} RunPlace;

typedef struct RunReport {
  const char *rule; // such as "stale-pointer"
  const char *message, *remedy;
  RunPlace use;     // where the optimizer may take the wrong vtable
  RunPlace earlier; // where it may take it from
  RunPlace change;  // the placement new, or else the constructor or destructor, that set the present one
} RunReport;

typedef struct RunReports {
  VEC(RunReport) reports; // one for each rule and use, in the order of their places
  Strings programs;       // the checked programs that started; with none, nothing was checked
} RunReports;

bool run_reports_load(Arena *arena, const char *folder, RunReports *run, Error *error);
