set(SHIFTWORK_PROGRAM "" CACHE FILEPATH "A shiftwork that runs on this machine, in place of the package's own")

# shiftwork_compile_grammar(TARGET GRAMMAR OUTPUT FILE.lrt [METHOD NAME] [TABLE_ENCODING NAME] [TUNE CORPUS])
#
# Compiles GRAMMAR whenever TARGET is built and the grammar has changed. A relative GRAMMAR or CORPUS is in the
# current source folder, and a relative OUTPUT in the current binary folder.
function(shiftwork_compile_grammar target grammar)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "OUTPUT;METHOD;TABLE_ENCODING;TUNE" "")
  if(NOT arg_OUTPUT OR arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "usage: shiftwork_compile_grammar(TARGET GRAMMAR OUTPUT FILE.lrt "
                        "[METHOD NAME] [TABLE_ENCODING NAME] [TUNE CORPUS])")
  endif()
  cmake_path(ABSOLUTE_PATH grammar)
  cmake_path(ABSOLUTE_PATH arg_OUTPUT BASE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  cmake_path(GET arg_OUTPUT PARENT_PATH folder)
  file(MAKE_DIRECTORY ${folder})

  set(program shiftwork::shiftwork)
  if(SHIFTWORK_PROGRAM)
    set(program ${SHIFTWORK_PROGRAM})
  endif()
  set(flags "")
  if(arg_METHOD)
    list(APPEND flags --method ${arg_METHOD})
  endif()
  if(arg_TABLE_ENCODING)
    list(APPEND flags --table-encoding ${arg_TABLE_ENCODING})
  endif()
  if(arg_TUNE)
    cmake_path(ABSOLUTE_PATH arg_TUNE)
    list(APPEND flags --tune ${arg_TUNE})
  endif()

  add_custom_command(
    OUTPUT ${arg_OUTPUT}
    COMMAND ${program} compile ${grammar} -o ${arg_OUTPUT} ${flags}
    DEPENDS ${program} ${grammar} ${arg_TUNE}
    VERBATIM)
  target_sources(${target} PRIVATE ${arg_OUTPUT})
endfunction()
