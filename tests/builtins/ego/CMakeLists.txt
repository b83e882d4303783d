find_package(OpenSSL REQUIRED)

polyscript_test(ego_packages_test USES OpenSSL::SSL)
add_dependencies(ego_packages_test polyscript)
