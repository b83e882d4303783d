find_program(ANTLR_GENERATOR antlr4 REQUIRED)
find_path(ANTLR_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
# The shared runtime would add milliseconds to every start.
find_library(ANTLR_ARCHIVE libantlr4-runtime.a REQUIRED)
include(runtime/check_versions.cmake)

add_executable(polyscript_tabulate runtime/tabulate.cpp)
target_compile_options(polyscript_tabulate PRIVATE ${POLYSCRIPT_WARNINGS} -O0 -fno-char8_t)
target_include_directories(polyscript_tabulate SYSTEM PRIVATE ${ANTLR_INCLUDE_DIR})
target_include_directories(polyscript_tabulate PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(polyscript_tabulate PRIVATE ${ANTLR_ARCHIVE})

set(sources runtime/parser_base.cpp runtime/scanner.cpp)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${POLYSCRIPT_WARNINGS}")

file(GLOB grammars CONFIGURE_DEPENDS *.g4)
set(generated ${PROJECT_BINARY_DIR}/generated)
foreach(grammar ${grammars})
  get_filename_component(name ${grammar} NAME_WE)
  string(TOLOWER ${name} dialect)
  add_custom_command(
    OUTPUT ${generated}/${dialect}_grammar.cpp ${generated}/${dialect}_grammar.h
    COMMAND ${CMAKE_COMMAND} -DGENERATOR=${ANTLR_GENERATOR} -DGRAMMAR=${grammar}
            -DTABULATE=$<TARGET_FILE:polyscript_tabulate> -DOUTPUT=${generated}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/runtime/generate.cmake
    DEPENDS ${grammar} runtime/generate.cmake polyscript_tabulate
    COMMENT "Generating the ${name} parser")
  set_source_files_properties(${generated}/${dialect}_grammar.cpp PROPERTIES COMPILE_OPTIONS -w)
  list(APPEND sources ${generated}/${dialect}_grammar.cpp)
endforeach()
add_custom_target(polyscript_grammar_headers DEPENDS ${sources})

add_library(polyscript_grammars STATIC ${sources})
add_dependencies(polyscript_grammars polyscript_grammar_headers)
target_compile_options(polyscript_grammars PRIVATE -fno-char8_t)
target_include_directories(polyscript_grammars SYSTEM PRIVATE ${ANTLR_INCLUDE_DIR})
target_include_directories(polyscript_grammars PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}>)
target_link_libraries(polyscript_grammars PRIVATE ${ANTLR_ARCHIVE})
