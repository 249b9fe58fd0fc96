#include "chick.h"
#include "egg.h"
extern "C" int printf(const char *, ...);
static int own() { return 0; }
int main(int argc, char **argv) { printf("%d\n", own() + (argc == 1 && !argv[1] && *argv[0] ? watch(new Egg) : 0)); }
