# The built-in formats are compiled now, so that a run only loads their tables.
file(GLOB grammars CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/corpora/*/grammar.lr)
add_executable(embed_formats)
shiftwork_sources(embed_formats embed)
target_link_libraries(embed_formats PRIVATE shiftwork::tablegen fmt::fmt)
add_custom_command(
  OUTPUT builtin_formats.cpp
  COMMAND embed_formats builtin_formats.cpp ${grammars}
  DEPENDS embed_formats ${grammars}
  COMMENT "Compiling the built-in formats"
  VERBATIM)

add_library(shiftwork_formats STATIC ${CMAKE_CURRENT_BINARY_DIR}/builtin_formats.cpp)
add_library(shiftwork::formats ALIAS shiftwork_formats)
shiftwork_layers(shiftwork_formats EXCEPT embed)
target_include_directories(shiftwork_formats PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(shiftwork_formats PUBLIC shiftwork::tablegen PRIVATE fmt::fmt)
