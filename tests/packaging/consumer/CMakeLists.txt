# Builds a copy of the examples as another project would: through FetchContent given a repository, else find_package.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(shiftwork GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(shiftwork)
endif()

enable_testing()
add_subdirectory(examples)
