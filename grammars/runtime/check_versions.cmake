# generate.cmake and parser_base.h rely on the shape of the code that generators 4.7 to 4.9 write,
# and only runtimes of that range can read its tables.
execute_process(COMMAND ${ANTLR_GENERATOR} OUTPUT_VARIABLE banner ERROR_QUIET)
string(REGEX MATCH "[0-9]+\\.[0-9]+" generator_version "${banner}")
find_package(antlr4-runtime QUIET)
string(REGEX MATCH "[0-9]+\\.[0-9]+" runtime_version "${antlr4-runtime_VERSION}")
if(NOT generator_version MATCHES "^4\\.[789]$" OR NOT runtime_version STREQUAL "4.9")
  message(FATAL_ERROR
    "polyscript needs an ANTLR generator from 4.7 to 4.9 and the 4.9 C++ runtime, as in Debian "
    "12's antlr4 and libantlr4-runtime-dev. Found generator '${generator_version}' and runtime "
    "'${runtime_version}'. To use others, set ANTLR_GENERATOR and CMAKE_PREFIX_PATH.")
endif()
