#!/usr/bin/env bash
# Exits as `git bisect run` expects: 0 good, 1 bad, 125 cannot tell. OPT names the opt to test.
case=$(dirname -- "${BASH_SOURCE[0]}")/before.ll
passes=attributor
opt=''
opt=${OPT:-$opt}
report=$("${VPTRCHECK:-vptrcheck}" validate "$case" --passes="$passes" ${opt:+--opt="$opt"})
code=$?
printf '%s\n' "$report"
case $code:$report in
  0:*) exit 0 ;;
  1:*'(optimizer-crash)'*) exit 125 ;; # another bug hides this one
  1:*) exit 1 ;;
  *) exit 125 ;;
esac
