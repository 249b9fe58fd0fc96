# harness.c holds libFuzzer's entry points. With the fuzzer in TARGET/ it becomes the program vptrcheck-fuzz-TARGET.

get_property(earlier_layers GLOBAL PROPERTY VPTRCHECK_LAYERS)
add_layer(fuzz EXCLUDE "^harness\\.c$" LINKS ${earlier_layers})

# The bare library, where clang has one: -fsanitize=fuzzer also intercepts memcmp, which slows LLVM's passes.
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libclang_rt.fuzzer-${CMAKE_SYSTEM_PROCESSOR}.a
                OUTPUT_VARIABLE libfuzzer OUTPUT_STRIP_TRAILING_WHITESPACE)

foreach(target cxx ir)
  add_executable(vptrcheck-fuzz-${target} harness.c)
  target_compile_definitions(vptrcheck-fuzz-${target} PRIVATE FUZZ_TARGET=${target}_fuzz_target)
  target_compile_options(vptrcheck-fuzz-${target} PRIVATE ${STRICT_WARNINGS})
  target_link_libraries(vptrcheck-fuzz-${target} PRIVATE vptrcheck_fuzz)
  # Linked with libFuzzer but not instrumented: coverage of our own code says nothing about the compiler.
  if(EXISTS "${libfuzzer}" AND NOT VPTRCHECK_SANITIZE)
    target_link_libraries(vptrcheck-fuzz-${target} PRIVATE ${libfuzzer} stdc++)
  else()
    target_link_options(vptrcheck-fuzz-${target} PRIVATE -fsanitize=fuzzer)
  endif()
  install(TARGETS vptrcheck-fuzz-${target} DESTINATION libexec/vptrcheck)
endforeach()
