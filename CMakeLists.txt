cmake_minimum_required(VERSION 3.25)

set(VPTRCHECK_LLVM 22 CACHE STRING "Major version of the LLVM to build against (19 or 22)")
option(VPTRCHECK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VPTRCHECK_TESTS "Build the tests" ON)

# libFuzzer comes with clang, so the clang of the chosen LLVM is the default compiler.
if(NOT CMAKE_C_COMPILER AND NOT DEFINED ENV{CC})
  find_program(CMAKE_C_COMPILER clang-${VPTRCHECK_LLVM} REQUIRED)
endif()
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(CMAKE_CXX_COMPILER clang++-${VPTRCHECK_LLVM} REQUIRED)
endif()
project(vptrcheck VERSION 0.1.0 LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# Assertions guard verdicts, so they stay on in every build.
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_RELWITHDEBINFO "-O2 -g1")
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

include(cmake/dependencies.cmake)
include(cmake/layers.cmake)

# Each layer includes only from the layers before it.
foreach(layer support ir toolchain interpreter encoder validator audit fuzz gate check reports cli)
  add_subdirectory(${layer})
endforeach()

add_subdirectory(bench)
add_subdirectory(packaging)

if(VPTRCHECK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
