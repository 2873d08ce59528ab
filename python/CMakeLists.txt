# The Python package. In an ordinary build it is put together in the folder python/ there, for PYTHONPATH.
if(NOT SKBUILD AND NOT Python_EXECUTABLE AND EXISTS ${PROJECT_SOURCE_DIR}/build/venv/bin/python)
  set(Python_EXECUTABLE ${PROJECT_SOURCE_DIR}/build/venv/bin/python)
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "${Python_EXECUTABLE} lacks nanobind. Run tools/python-env, and configure again.")
endif()

# nanobind's own sources are not written for a unity build.
set(CMAKE_UNITY_BUILD OFF)
nanobind_add_module(shiftwork_python NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS)
shiftwork_sources(shiftwork_python native)
set(package ${CMAKE_CURRENT_BINARY_DIR}/shiftwork)
set_target_properties(shiftwork_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                                                  UNITY_BUILD ${SHIFTWORK_UNITY})
target_compile_definitions(shiftwork_python PRIVATE SHIFTWORK_VERSION="${PROJECT_VERSION}")
target_link_libraries(shiftwork_python PRIVATE shiftwork::formats Threads::Threads)
# No symbol of the libraries may take the place of one in another extension.
target_link_options(shiftwork_python PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS shiftwork_python LIBRARY DESTINATION shiftwork COMPONENT python)
  install(TARGETS shiftwork RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  # libarchive is loaded on demand, so auditwheel cannot see that it is needed. In the folder where auditwheel puts
  # the other libraries it is found by its usual name, and auditwheel adds what it needs in turn.
  if(SHIFTWORK_WHEEL)
    find_library(archive_library archive HINTS ${archive_LIBRARY_DIRS} REQUIRED)
    file(REAL_PATH ${archive_library} archive_file)
    install(FILES ${archive_file} DESTINATION shiftwork.libs RENAME libarchive.so.13 COMPONENT python)
  endif()
else()
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/shiftwork shiftwork/*.py* shiftwork/py.typed)
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/shiftwork/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
