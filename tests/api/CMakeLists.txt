polyscript_test(api_test USES polyscript_dialects)
target_compile_definitions(api_test PRIVATE
  POLYSCRIPT_CMAKE="${CMAKE_COMMAND}" POLYSCRIPT_COMPILER="${CMAKE_CXX_COMPILER}")
