# The embedding library as other projects get it: find_package(polyscript) gives
# polyscript::polyscript, and polyscript::module for native modules.

# Our archives and the third-party ones behind them are installed together, so that a program
# which embeds polyscript needs no other development package.
function(polyscript_collect_archives item)
  string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
  if(item MATCHES "\\.a$")
    list(APPEND archives ${item})
  elseif(item MATCHES "^polyscript_" AND NOT "$<TARGET_FILE:${item}>" IN_LIST archives)
    list(APPEND archives $<TARGET_FILE:${item}>)
    get_target_property(used ${item} INTERFACE_LINK_LIBRARIES)
    foreach(next ${used})
      polyscript_collect_archives(${next})
    endforeach()
  endif()
  set(archives ${archives} PARENT_SCOPE)
endfunction()

block()
  set(archives)
  polyscript_collect_archives(polyscript_dialects)
  list(REMOVE_DUPLICATES archives)
  set(archive_folder ${CMAKE_INSTALL_LIBDIR}/polyscript)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/polyscript)
  get_directory_property(link_options LINK_OPTIONS)

  include(CMakePackageConfigHelpers)
  configure_package_config_file(
    ${CMAKE_CURRENT_LIST_DIR}/polyscript-config.cmake.in polyscript-config.cmake
    INSTALL_DESTINATION ${package_folder} PATH_VARS archive_folder CMAKE_INSTALL_INCLUDEDIR)
  write_basic_package_version_file(polyscript-config-version.cmake COMPATIBILITY SameMajorVersion)

  install(FILES ${archives} DESTINATION ${archive_folder} COMPONENT embedding)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/polyscript-config.cmake
                ${CMAKE_CURRENT_BINARY_DIR}/polyscript-config-version.cmake
          DESTINATION ${package_folder} COMPONENT embedding)
  install(FILES ${PROJECT_SOURCE_DIR}/core/api/polyscript.h
                ${PROJECT_SOURCE_DIR}/core/api/polyscript_dialect.h
                ${PROJECT_SOURCE_DIR}/core/modules/polyscript_module.h
          TYPE INCLUDE COMPONENT embedding)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/core DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/polyscript
          COMPONENT embedding FILES_MATCHING PATTERN *.h PATTERN api EXCLUDE PATTERN compiler EXCLUDE)
endblock()
