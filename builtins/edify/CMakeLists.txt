add_subdirectory(phone)
