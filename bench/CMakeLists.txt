add_library(vptrcheck_damage STATIC damage/damage.c damage/effects.c damage/flow.c damage/promises.c damage/site.c
                                    damage/values.c)
target_compile_options(vptrcheck_damage PRIVATE ${STRICT_WARNINGS})
target_link_libraries(vptrcheck_damage PUBLIC vptrcheck_cli)

add_executable(vptrcheck-mutants mutants/main.c)
target_compile_options(vptrcheck-mutants PRIVATE ${STRICT_WARNINGS})
target_link_libraries(vptrcheck-mutants PRIVATE vptrcheck_damage)

add_executable(vptrcheck-selfcheck selfcheck/main.c selfcheck/case.c selfcheck/closed.c selfcheck/damaged.c
                                   selfcheck/flows.c selfcheck/linked.c selfcheck/pairs.c selfcheck/samples.c)
target_compile_options(vptrcheck-selfcheck PRIVATE ${STRICT_WARNINGS})
target_link_libraries(vptrcheck-selfcheck PRIVATE vptrcheck_damage)
