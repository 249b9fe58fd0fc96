add_layer(audit EXCLUDE "^runtime/" LINKS vptrcheck_toolchain dep::llvm)

# The runtime goes into users' programs, so it is never sanitized and never depends on our libraries.
file(GLOB runtime_sources CONFIGURE_DEPENDS runtime/*.c)
add_library(vptrcheck_rt STATIC ${runtime_sources})
add_library(vptrcheck_rt_shared SHARED ${runtime_sources})
foreach(runtime vptrcheck_rt vptrcheck_rt_shared)
  target_compile_options(${runtime} PRIVATE ${STRICT_WARNINGS} -O2 -g0 -fno-sanitize=all -fno-lto)
  set_target_properties(${runtime} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden
                        OUTPUT_NAME vptrcheck_rt NO_SONAME ON
                        ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/vptrcheck
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/vptrcheck)
  add_dependencies(vptrcheck_audit ${runtime})
endforeach()
target_link_options(vptrcheck_rt_shared PRIVATE -fno-sanitize=all)

# For build systems that want the compiler as one word.
configure_file(wrapper/vptrcheck-c++ ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/vptrcheck-c++ COPYONLY)
install(PROGRAMS wrapper/vptrcheck-c++ DESTINATION bin)
install(TARGETS vptrcheck_rt vptrcheck_rt_shared DESTINATION lib/vptrcheck)
