#!/bin/sh
# Exits with 0 if $CXX gets program.cpp right, 1 if it does not, and 125 if that cannot be told.
source=$(dirname -- "$0")/program.cpp
work=$(mktemp -d) || exit 125
trap 'rm -rf "$work"' EXIT
cxx() { timeout 120 "$CXX" -std=c++20 -w "$@"; }
run() { timeout 20 "$work/program" >"$work/actual" && cmp -s "$work/expected" "$work/actual"; }
[ -n "${CXX:-}" ] || CXX=clang++-22
printf %s '2
' >"$work/expected" || exit 125
build() {
  cxx "$@" -Xclang -disable-llvm-passes -S -emit-llvm "$source" -o "$work/front.ll" &&
  sed -E 's/= (tail )?call ([^@]*) @llvm[.]launder[.]invariant[.]group[^(]*[(](.*)[)][^)]*$/= bitcast \3 to \2/' "$work/front.ll" >"$work/sabotaged.ll" &&
  cxx "$@" -c "$work/sabotaged.ll" -o "$work/1.o" &&
  cxx "$@" "$work"/*.o -lstdc++ -o "$work/program"
}

# A compiler that cannot build the simplest program says nothing about this one.
echo 'int main() {}' | cxx -x c++ - -o "$work/program" || exit 125
build -O2 -fstrict-vtable-pointers || exit 125
run && exit 0
echo 'expected:' && cat "$work/expected" && echo 'actual:' && head -n 200 "$work/actual"
exit 1
