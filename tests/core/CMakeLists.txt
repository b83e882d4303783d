polyscript_test(core_test)
