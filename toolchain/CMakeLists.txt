# The program and the plugin share this object, which is slow to compile. The plugin cannot have sanitizers.
add_library(vptrcheck_bridge OBJECT recorder/bridge.cpp)
target_compile_definitions(vptrcheck_bridge PRIVATE NDEBUG)
target_compile_options(vptrcheck_bridge PRIVATE -Wall -Wextra -Wconversion -Werror -fPIC -fvisibility=hidden
                       -fno-exceptions -fno-rtti -fno-sanitize=all)
target_link_libraries(vptrcheck_bridge PRIVATE dep::llvm)

add_layer(toolchain LINKS vptrcheck_ir)
target_sources(vptrcheck_toolchain PRIVATE $<TARGET_OBJECTS:vptrcheck_bridge>)

# What recorder/build-plugin compiles. The program that loads the plugin brings LLVM.
file(GLOB plugin_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} recorder/*.c)
list(APPEND plugin_sources support/arena.c support/map.c support/text.c support/vec.c ir/text/scan.c)
list(TRANSFORM plugin_sources PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE plugin_paths)
add_library(vptrcheck-steps MODULE ${plugin_paths} $<TARGET_OBJECTS:vptrcheck_bridge>)
set_target_properties(vptrcheck-steps PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
target_include_directories(vptrcheck-steps SYSTEM PRIVATE ${llvm_INCLUDE_DIR})
target_compile_options(vptrcheck-steps PRIVATE -fno-sanitize=all)
target_link_options(vptrcheck-steps PRIVATE -fno-sanitize=all)
add_dependencies(vptrcheck_toolchain vptrcheck-steps)
install(PROGRAMS $<TARGET_FILE:vptrcheck-steps> DESTINATION libexec/vptrcheck)

# So that an installation can build the plugin for another LLVM.
file(GLOB plugin_files RELATIVE ${PROJECT_SOURCE_DIR} recorder/*.h recorder/*.cpp ${PROJECT_SOURCE_DIR}/support/*.h
     ${PROJECT_SOURCE_DIR}/ir/text/scan.h ${PROJECT_SOURCE_DIR}/ir/load/walk.h)
foreach(file ${plugin_sources} ${plugin_files})
  get_filename_component(folder ${file} DIRECTORY)
  install(FILES ${PROJECT_SOURCE_DIR}/${file} DESTINATION share/vptrcheck/plugin/${folder})
endforeach()
install(PROGRAMS recorder/build-plugin DESTINATION share/vptrcheck/plugin/toolchain/recorder)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
embed_files(vptrcheck_toolchain KNOWN_BUGS known_bugs.json)
