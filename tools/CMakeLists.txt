find_package(CLI11 REQUIRED)
find_package(mimalloc REQUIRED)

add_executable(shiftwork)
shiftwork_sources(shiftwork cli)
target_compile_definitions(shiftwork PRIVATE SHIFTWORK_VERSION="${PROJECT_VERSION}")
target_link_libraries(shiftwork PRIVATE shiftwork::formats shiftwork::lab shiftwork::report fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json)

# mimalloc replaces malloc, which sanitizers must do themselves.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_libraries(shiftwork PRIVATE mimalloc)
endif()
