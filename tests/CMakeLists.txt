find_package(GTest REQUIRED)

add_subdirectory(support)

# polyscript_test(NAME [USES target...])
# One GoogleTest program from the current folder's sources. It runs as one CTest test.
function(polyscript_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name} ${sources})
  # Test bodies gain nothing from optimisation, which would double the time of a clean build.
  polyscript_compile(${name} PRECOMPILED polyscript_test_support)
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE polyscript_test_support ${arg_USES})
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

file(GLOB_RECURSE suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "^${CMAKE_CURRENT_SOURCE_DIR}/(support/)?CMakeLists.txt$")
list(FILTER suites EXCLUDE REGEX "/fixtures/")
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
