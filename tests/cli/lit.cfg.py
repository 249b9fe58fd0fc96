"""Command-line tests. `%exits N COMMAND` checks an exit code; Inputs/ folders hold data, not tests."""
import os
import sys

import lit.formats

here = os.path.dirname(os.path.abspath(__file__))
root = os.path.dirname(os.path.dirname(here))
build = os.path.abspath(lit_config.params.get("build", os.path.join(root, "build")))
llvm_bin = lit_config.params.get("llvm_bin", "/usr/lib/llvm-22/bin")

config.name = "vptrcheck"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".test", ".ll"]
config.excludes = ["Inputs"]
config.test_source_root = here
config.test_exec_root = os.path.join(build, "tests", "cli")
# lit's own Python comes before any other: a version manager's shim takes half a second to start.
tools = [os.path.join(build, "bin"), llvm_bin, os.path.dirname(sys.executable)]
config.environment["PATH"] = os.pathsep.join([*tools, os.environ["PATH"]])
config.environment["XDG_CACHE_HOME"] = os.path.join(config.test_exec_root, "cache")
config.substitutions += [("%root", root), ("%build", build), ("%exits", os.path.join(here, "exits"))]

with open(os.path.join(build, "CMakeCache.txt")) as cache:
    if "VPTRCHECK_SANITIZE:BOOL=ON" in cache.read():
        config.available_features.add("sanitized")
        # No test expects this code, so a sanitizer's report cannot pass for a verdict.
        config.environment["ASAN_OPTIONS"] = config.environment["UBSAN_OPTIONS"] = "exitcode=86"
