# libFuzzer targets for our own parsers. They exist in the sanitized build, where each runs briefly as a test.

# add_parser_fuzzer(NAME SOURCES FILE... SEEDS FOLDER... [RUNS N]) builds NAME_fuzzer.c. SOURCES are compiled
# again with coverage, and take the place of their copies in the libraries. Paths are from the project's root.
function(add_parser_fuzzer name)
  cmake_parse_arguments(FUZZER "" RUNS "SOURCES;SEEDS" ${ARGN})
  list(TRANSFORM FUZZER_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/)
  list(TRANSFORM FUZZER_SEEDS PREPEND ${PROJECT_SOURCE_DIR}/)
  if(NOT FUZZER_RUNS)
    set(FUZZER_RUNS 3000)
  endif()
  add_executable(${name}_fuzzer ${name}_fuzzer.c ${FUZZER_SOURCES})
  set_target_properties(${name}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE vptrcheck_cli)
  add_test(NAME fuzz/${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:${name}_fuzzer> ${FUZZER_RUNS}
                                     ${FUZZER_SEEDS})
endfunction()

add_parser_fuzzer(baseline SOURCES gate/baseline.c support/utf8.c SEEDS tests/fuzz/Inputs/baseline RUNS 20000)
add_parser_fuzzer(finding SOURCES fuzz/campaign/finding.c fuzz/campaign/retest.c fuzz/campaign/bug_report.c
                  support/json.c SEEDS tests/fuzz/Inputs/finding)
add_parser_fuzzer(stats SOURCES fuzz/campaign/stats.c support/json.c SEEDS tests/fuzz/Inputs/stats)
add_parser_fuzzer(results SOURCES validator/result/result_json.c validator/shards.c gate/run_json.c reports/html/contents.c
                  reports/html/page.c reports/sarif.c reports/junit.c reports/markdown.c reports/gate_run.c
                  reports/verdict_checks.c reports/verdicts.c SEEDS tests/fuzz/Inputs/results RUNS 2000)
add_parser_fuzzer(decode SOURCES ir/load/decode.c ir/load/check.c ir/text/scan.c SEEDS tests/fuzz/Inputs/text)
add_parser_fuzzer(upgrade SOURCES ir/text/upgrade.c ir/text/scan.c ir/text/dialect.c ir/text/dialect_restore.c
                  ir/text/byte_types.c ir/text/float_literal.c ir/text/unknown_syntax.c
                  SEEDS tests/fuzz/Inputs/text tests/cli/newer-llvm/Inputs/pairs)
add_parser_fuzzer(attribute SOURCES ir/load/reader/attribute_text.c ir/attribute_table.c SEEDS tests/fuzz/Inputs/attribute)
add_parser_fuzzer(archive SOURCES audit/lint/archive.c SEEDS tests/fuzz/Inputs/archive RUNS 20000)
add_parser_fuzzer(pass_log SOURCES toolchain/pass_log.c toolchain/pipeline_text.c
                  SEEDS tests/fuzz/Inputs/pass_log)
