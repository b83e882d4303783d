add_library(polyscript_dialects STATIC dialects.cpp)
polyscript_compile(polyscript_dialects)
target_link_libraries(polyscript_dialects PUBLIC polyscript_core)
file(GLOB folders CONFIGURE_DEPENDS ../frontends/* ../builtins/*)
foreach(folder ${folders})
  get_filename_component(name ${folder} NAME)
  foreach(part polyscript_frontend_${name} polyscript_builtins_${name})
    if(TARGET ${part})
      target_link_libraries(polyscript_dialects PUBLIC ${part})
    endif()
  endforeach()
endforeach()

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|dialects)\\.cpp$")
add_library(polyscript_cli STATIC ${sources})
polyscript_compile(polyscript_cli)
set_source_files_properties(options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(polyscript_cli
  PUBLIC polyscript_dialects PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(polyscript main.cpp)
polyscript_compile(polyscript)
target_link_libraries(polyscript PRIVATE polyscript_cli)
set_target_properties(polyscript PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Loading and relocating the C++ library would take longer than running a short script.
if(NOT POLYSCRIPT_SANITIZE)
  target_link_options(polyscript PRIVATE
    -static-libstdc++ -static-libgcc -no-pie LINKER:--gc-sections LINKER:--as-needed)
endif()
