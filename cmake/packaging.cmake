# What `cmake --install` and `cpack` make.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/shiftwork)
foreach(library engine tablegen formats)
  set_target_properties(shiftwork_${library} PROPERTIES EXPORT_NAME ${library})
endforeach()
install(TARGETS shiftwork shiftwork_engine shiftwork_tablegen shiftwork_formats EXPORT shiftwork-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/ tablegen/include/ formats/include/ TYPE INCLUDE)
install(EXPORT shiftwork-targets NAMESPACE shiftwork:: DESTINATION ${package_folder})
write_basic_package_version_file(shiftwork-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/shiftwork-config.cmake cmake/compile_grammar.cmake
              ${PROJECT_BINARY_DIR}/shiftwork-config-version.cmake DESTINATION ${package_folder})
install(PROGRAMS tools/cluster/shiftwork-dask TYPE BIN)
install(DIRECTORY docs/ TYPE DOC)

# The program describes itself at install time, so building the target `shiftwork` is enough to make a package.
function(install_description form folder name)
  set(file ${PROJECT_BINARY_DIR}/${form}-description)
  install(CODE "execute_process(COMMAND \"$<TARGET_FILE:shiftwork>\" describe ${form} OUTPUT_FILE \"${file}\"
                                COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${file} DESTINATION ${folder} RENAME ${name})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  install_description(man ${CMAKE_INSTALL_MANDIR}/man1 shiftwork.1)
  install_description(bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions shiftwork)
  install_description(zsh ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions _shiftwork)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The shiftwork project")
set(CPACK_PACKAGE_DESCRIPTION
    "Turns logs, exports and other batches of records into JSON lines, CSV or Parquet,
with a built-in format or a grammar of your own. Includes the C++ libraries.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION text)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "tzdata, libarchive13")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "python3-distributed, pkg-config, libtbb-dev, libfmt-dev, libxxhash-dev, libzstd-dev, libisal-dev, libpcre2-dev")
include(CPack)
