// The stages of `check`, in their order. Each adds its parts and its problems to the session's answer.
#pragma once

#include "check/stages/session.h"

void compile_files(CheckSession *session);
void lint_project(CheckSession *session);
void run_tests(CheckSession *session);
void count_gains(CheckSession *session);
