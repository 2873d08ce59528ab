find_package(CLI11 REQUIRED)

add_executable(shiftwork)
add_executable(shiftwork::shiftwork ALIAS shiftwork)
shiftwork_sources(shiftwork cli)
target_compile_definitions(shiftwork PRIVATE SHIFTWORK_VERSION="${PROJECT_VERSION}")
target_link_libraries(shiftwork PRIVATE shiftwork::formats shiftwork::lab shiftwork::report fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json)

# mimalloc replaces malloc, which sanitizers must do themselves. Inside another project the program only compiles grammars.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  find_package(mimalloc REQUIRED)
  target_link_libraries(shiftwork PRIVATE mimalloc)
  target_compile_definitions(shiftwork PRIVATE SHIFTWORK_MIMALLOC)
endif()
