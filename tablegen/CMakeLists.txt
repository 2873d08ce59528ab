add_library(shiftwork_tablegen STATIC)
add_library(shiftwork::tablegen ALIAS shiftwork_tablegen)
shiftwork_sources(shiftwork_tablegen grammar bison regex analysis lr lexer pack attributes generate compile)
target_include_directories(shiftwork_tablegen PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(shiftwork_tablegen PUBLIC shiftwork::engine PRIVATE fmt::fmt)

add_subdirectory(formats)
add_subdirectory(report)
add_subdirectory(lab)
