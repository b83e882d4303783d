file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(polyscript_test_support STATIC ${sources})
target_compile_options(polyscript_test_support PRIVATE ${POLYSCRIPT_WARNINGS} -O0)
target_precompile_headers(polyscript_test_support PRIVATE
  ${PROJECT_SOURCE_DIR}/.cmake/precompiled.h <gtest/gtest.h>)
set_source_files_properties(scratch.cpp PROPERTIES COMPILE_DEFINITIONS
  "POLYSCRIPT_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";POLYSCRIPT_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
target_link_libraries(polyscript_test_support PUBLIC polyscript_core GTest::gtest)
