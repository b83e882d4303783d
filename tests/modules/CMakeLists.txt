enable_language(C)

polyscript_test(modules_test)
add_dependencies(modules_test polyscript)

function(add_test_module name source)
  add_library(emu${name} MODULE ${source})
  target_include_directories(emu${name} PRIVATE ${PROJECT_SOURCE_DIR}/core/modules)
  target_compile_options(emu${name} PRIVATE ${POLYSCRIPT_WARNINGS} ${ARGN})
  add_dependencies(modules_test emu${name})
endfunction()

add_test_module(sample ${PROJECT_SOURCE_DIR}/corpus/examples/modules/sample.c)
add_test_module(probe fixtures/probe.c)
add_test_module(plain fixtures/probe.c -DPLAIN)
add_test_module(newer fixtures/probe.c -DNEWER)
add_test_module(miswritten fixtures/probe.c -DMISWRITTEN)
