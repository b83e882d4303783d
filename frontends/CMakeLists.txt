polyscript_add_folders()
