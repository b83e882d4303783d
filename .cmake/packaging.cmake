# What `cmake --install` installs, and the Debian package that `cpack` makes of it.

# `--component program` installs the rules of this file alone, without the embedding library.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)

install(TARGETS polyscript)

set(manual_page ${PROJECT_BINARY_DIR}/polyscript.1)
configure_file(docs/polyscript.1 ${manual_page} @ONLY)
file(ARCHIVE_CREATE OUTPUT ${manual_page}.gz PATHS ${manual_page} FORMAT raw COMPRESSION GZip)
install(FILES ${manual_page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES cli/completion.bash RENAME polyscript
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(FILES LICENSE RENAME copyright TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC FILES_MATCHING PATTERN *.md)
install(DIRECTORY corpus/examples TYPE DOC)

# These are compiled into the program, and their licences ask to travel with it.
foreach(package libantlr4-runtime-dev libcli11-dev libfmt-dev libutf8proc-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright RENAME ${package} OPTIONAL
          DESTINATION ${CMAKE_INSTALL_DOCDIR}/licences)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The polyscript project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "interpreter for EGA, PG0.5, edify, Ego and Emu")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs five small languages on one bytecode virtual machine. It also edits
Windows resources from EGA, and tries Android update packages on a
simulated phone.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION interpreters)

# dpkg-shlibdeps sees only what is linked. The libraries that are opened on first use are read
# from the declarations that open them, each of which names its package.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(packages ca-certificates tzdata)
file(GLOB_RECURSE sources builtins/*.cpp cli/*.cpp core/*.cpp)
foreach(source ${sources})
  file(STRINGS ${source} declarations REGEX "^ *SharedLibrary [a-z_]+{")
  foreach(declaration ${declarations})
    if(declaration MATCHES ", \"([^\"]+)\"}")
      list(APPEND packages ${CMAKE_MATCH_1})
    endif()
  endforeach()
endforeach()
list(REMOVE_DUPLICATES packages)
list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
# Only loading a .rc script needs these.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "binutils-mingw-w64-x86-64, cpp")

include(CPack)
