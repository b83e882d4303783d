file(GLOB sources CONFIGURE_DEPENDS targets/*.cpp)
add_library(polyscript_fuzz_targets STATIC ${sources})
polyscript_compile(polyscript_fuzz_targets)
target_link_libraries(polyscript_fuzz_targets PUBLIC polyscript_dialects bz2)

polyscript_test(fuzz_replay_test USES polyscript_fuzz_targets)

if(POLYSCRIPT_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_executable(polyscript_fuzz fuzzer/entry.cpp)
  # The mutator's own branches are no coverage.
  target_compile_options(polyscript_fuzz PRIVATE ${POLYSCRIPT_WARNINGS} -fno-sanitize=all)
  target_link_options(polyscript_fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(polyscript_fuzz PRIVATE polyscript_fuzz_targets)
  set_target_properties(polyscript_fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
