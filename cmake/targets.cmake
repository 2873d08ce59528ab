# Adds every .cpp file under the given folders to a target, with the project's warnings and include root.
# Where unity builds are on, each folder is one translation unit.
function(shiftwork_sources target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(sources)
      set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                                           $<$<BOOL:${SHIFTWORK_WERROR}>:-Werror>)
  # GCC 12 reports faults that do not exist inside std::string and its own intrinsics.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O$<TARGET_PROPERTY:SHIFTWORK_OPTIMIZATION>>)
  # Instrumented code is slow to optimise, so sanitizer builds do that only where there are hot loops.
  target_compile_options(${target} PRIVATE
                         $<$<AND:$<CONFIG:Checked>,$<IN_LIST:$<TARGET_PROPERTY:SHIFTWORK_OPTIMIZATION>,0$<SEMICOLON>1>>:-O0>)
  # Code that runs once per run is not worth the compiler's time; targets with hot loops ask for more.
  set_target_properties(${target} PROPERTIES SHIFTWORK_OPTIMIZATION 1)
endfunction()

# Adds the folders beside the calling CMakeLists.txt to a library.
function(shiftwork_layers target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" EXCEPT)
  file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
  list(TRANSFORM folders REPLACE "/.*" "")
  list(REMOVE_DUPLICATES folders)
  list(REMOVE_ITEM folders ${arg_EXCEPT})
  shiftwork_sources(${target} ${folders})
  # So that it can become part of a shared library. Calls within it stay direct.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
endfunction()

function(shiftwork_optimize target level)
  set_target_properties(${target} PROPERTIES SHIFTWORK_OPTIMIZATION ${level})
endfunction()
