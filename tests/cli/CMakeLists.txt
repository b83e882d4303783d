polyscript_test(cli_test USES polyscript_cli)
target_compile_definitions(cli_test PRIVATE POLYSCRIPT_CMAKE="${CMAKE_COMMAND}")
add_dependencies(cli_test polyscript)

# The default limit for a case is meant for an optimised build.
if(POLYSCRIPT_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(patience --timeout 120)
endif()
add_test(NAME corpus COMMAND polyscript --corpus ${PROJECT_SOURCE_DIR}/corpus ${patience}
                             --junit ${PROJECT_BINARY_DIR}/corpus.xml)
add_test(NAME corpus_unoptimised
         COMMAND polyscript -O0 --corpus ${PROJECT_SOURCE_DIR}/corpus ${patience})
