# What `cmake --install` puts where, and the Debian package of the same files.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS fumlvm)
install(FILES ${PROJECT_BINARY_DIR}/fumlvm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/fumlvm.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME fumlvm)
install(DIRECTORY docs activities TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES docs/LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fumlvm)
install(DIRECTORY ${FUMLVM_INCLUDE_DIR}/ TYPE INCLUDE)
foreach(name plugin quantities fumlvm)
  install(TARGETS fumlvm_public_${name} EXPORT ${name}Targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${name}Targets NAMESPACE fumlvm:: DESTINATION ${package_folder})
endforeach()
write_basic_package_version_file(fumlvmConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES tools/packaging/fumlvmConfig.cmake ${PROJECT_BINARY_DIR}/fumlvmConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "the fumlvm authors")
string(CONCAT CPACK_PACKAGE_DESCRIPTION
       "fumlvm checks and runs UML and SysML models from Papyrus and Cameo files.\n"
       "Values carry a unit, a kind and a measurement uncertainty. The package also\n"
       "has the headers and libraries for plug-ins and for embedding.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/docs/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are opened when a terminal or an archive is met, so dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libedit2, libzip5 | libzip4t64 | libzip4")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, libfmt-dev, libtinyxml2-dev")
if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
