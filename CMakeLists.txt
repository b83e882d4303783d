cmake_minimum_required(VERSION 3.25)
project(polyscript VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(POLYSCRIPT_WERROR "Treat compiler warnings as errors" OFF)
option(POLYSCRIPT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(POLYSCRIPT_UNITY "Compile each folder as one file; turn off for quicker rebuilds" ON)
option(POLYSCRIPT_TESTS "Build the tests" ON)

include(GNUInstallDirs)
include(.cmake/targets.cmake)

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

foreach(folder core grammars frontends builtins cli)
  add_subdirectory(${folder})
endforeach()

include(.cmake/embedding.cmake)
include(.cmake/packaging.cmake)

if(POLYSCRIPT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
