polyscript_library(polyscript_core RECURSE USES Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(polyscript_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
set_source_files_properties(engine/engine.cpp PROPERTIES
  COMPILE_DEFINITIONS POLYSCRIPT_VERSION="${PROJECT_VERSION}")

# Debian ships fmt only as a shared library, whose loading would slow every start. Its
# out-of-line half is compiled once, in source/format.cpp.
target_include_directories(polyscript_core SYSTEM PUBLIC
  $<BUILD_INTERFACE:$<TARGET_PROPERTY:fmt::fmt-header-only,INTERFACE_INCLUDE_DIRECTORIES>>)

set_source_files_properties(source/format.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

find_library(UTF8PROC_ARCHIVE libutf8proc.a REQUIRED)
target_link_libraries(polyscript_core PUBLIC ${UTF8PROC_ARCHIVE})

# Each instruction must keep a jump of its own to the next, for the processor to predict; these
# passes would merge them.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set_source_files_properties(vm/interpreter.cpp PROPERTIES COMPILE_OPTIONS
    "-fno-gcse;-fno-crossjumping;-fno-tree-vectorize;-fno-tree-pre;--param=max-goto-duplication-insns=32")
elseif(POLYSCRIPT_SANITIZE)
  # Coverage counters on all those jumps would take minutes to compile.
  set_source_files_properties(vm/interpreter.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link SKIP_PRECOMPILE_HEADERS ON)
endif()
