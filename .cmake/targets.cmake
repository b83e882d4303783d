# How every target of ours is declared and compiled.

# Designated initialisers that leave members at their defaults are the house style for tables.
set(POLYSCRIPT_WARNINGS -Wall -Wextra -Wno-missing-field-initializers)
# GCC 12 reports impossible overflows inside std::string when it inlines it,
# at places that shift with every edit. Clang's build in CI keeps its own bounds warnings.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  list(APPEND POLYSCRIPT_WARNINGS -Wno-array-bounds -Wno-restrict -Wno-stringop-overflow)
endif()
# It takes a source file that a unity build includes for a header.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  list(APPEND POLYSCRIPT_WARNINGS $<$<COMPILE_LANGUAGE:CXX>:-Wno-subobject-linkage>)
endif()
if(POLYSCRIPT_WERROR)
  list(APPEND POLYSCRIPT_WARNINGS -Werror)
endif()

if(POLYSCRIPT_SANITIZE)
  # The checks on every use of a pointer would more than double the time of a build, and
  # AddressSanitizer finds most of what they do.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=alignment,null,object-size,vptr
                      -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  # With libFuzzer's coverage counters, one build serves both the tests and the fuzzer.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize=function)
  endif()
endif()

# Compiles a target a folder at a time, which halves the time of a clean build and of clang-tidy.
# So the files of a folder must not reuse a name, even in their unnamed namespaces.
function(polyscript_unite name)
  get_target_property(sources ${name} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "of_${folder}")
  endforeach()
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${POLYSCRIPT_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# polyscript_compile(TARGET [PRECOMPILED target])
# Gives a target our warnings and a precompiled header: the core's, unless another is named.
function(polyscript_compile name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PRECOMPILED" "")
  target_compile_options(${name} PRIVATE ${POLYSCRIPT_WARNINGS})
  polyscript_unite(${name})
  if(name STREQUAL polyscript_core)
    target_precompile_headers(${name} PRIVATE ${PROJECT_SOURCE_DIR}/.cmake/precompiled.h)
  elseif(arg_PRECOMPILED)
    target_precompile_headers(${name} REUSE_FROM ${arg_PRECOMPILED})
  else()
    target_precompile_headers(${name} REUSE_FROM polyscript_core)
  endif()
endfunction()

# polyscript_library(NAME [RECURSE] [USES target...])
# A static library of the current folder's sources; with RECURSE, of its sub-folders' too.
function(polyscript_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "RECURSE" "" "USES")
  if(arg_RECURSE)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  else()
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  endif()
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  polyscript_compile(${name})
  target_link_libraries(${name} PUBLIC ${arg_USES})
endfunction()

# Adds each sub-folder that has a CMakeLists.txt.
function(polyscript_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
