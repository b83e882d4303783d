polyscript_test(emu_test)
add_dependencies(emu_test polyscript)
