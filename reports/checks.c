#include "reports/checks.h"

size_t checks_count(const CheckList *list, CheckStatus status) {
  size_t count = 0;
  for (size_t i = 0; i < list->checks.count; i++) count += list->checks.items[i].status == status;
  return count;
}

RunOutcome checks_outcome(const CheckList *list) {
  return list->outcome == RUN_PASSED && checks_count(list, CHECK_FAILED) ? RUN_FAILED : list->outcome;
}
