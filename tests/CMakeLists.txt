find_package(Catch2 REQUIRED)

# Catch2's runner is slow to compile, so every program shares this one.
add_library(test_main STATIC support/main.cpp support/files.cpp)
shiftwork_sources(test_main)
shiftwork_optimize(test_main 0)
target_link_libraries(test_main PUBLIC Catch2::Catch2)

file(GLOB helpers CONFIGURE_DEPENDS support/*.cpp)
list(FILTER helpers EXCLUDE REGEX "/(main|files)\\.cpp$")
add_library(test_support STATIC ${helpers})
shiftwork_sources(test_support)
shiftwork_optimize(test_support 0)
target_link_libraries(test_support PUBLIC test_main shiftwork::tablegen fmt::fmt nlohmann_json::nlohmann_json)

add_test(NAME cluster COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/cluster/cluster_test.py $<TARGET_FILE:shiftwork>)

if(SHIFTWORK_PYTHON)
  add_test(NAME python COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python -m pytest -q -p no:cacheprovider tests/python
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_property(TEST python PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
                                                SHIFTWORK_PROGRAM=$<TARGET_FILE:shiftwork>)
endif()

# One program per folder, so that work on one part builds only that part's tests.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} engine/*/*.cpp tablegen/*/*.cpp formats/*/*.cpp
     inspect/*/*.cpp tools/*/*.cpp)
list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(MAKE_C_IDENTIFIER test_${folder} name)
  add_executable(${name})
  shiftwork_sources(${name} ${folder})
  shiftwork_optimize(${name} 0)
  target_link_libraries(${name} PRIVATE test_support)
  if(folder STREQUAL "inspect/report")
    target_link_libraries(${name} PRIVATE shiftwork::report)
  endif()
  if(folder MATCHES "^(engine/api|formats/)")
    target_link_libraries(${name} PRIVATE shiftwork::formats TBB::tbb)
  endif()
  if(folder MATCHES "^tools/")
    add_dependencies(${name} shiftwork)
  endif()
  add_test(NAME ${folder} COMMAND ${name})
  set_tests_properties(${folder} PROPERTIES WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} TIMEOUT 600)
endforeach()

# The engine alone, which shows that it links without tablegen and keeps the ThreadSanitizer build short.
add_executable(test_threads)
shiftwork_sources(test_threads threads)
shiftwork_optimize(test_threads 0)
target_link_libraries(test_threads PRIVATE test_main shiftwork::engine Threads::Threads)
add_test(NAME threads COMMAND test_threads WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

add_executable(test_fuzz_seeds fuzz/targets.cpp fuzz/job_targets.cpp fuzz/seeds_test.cpp)
shiftwork_sources(test_fuzz_seeds)
shiftwork_optimize(test_fuzz_seeds 0)
target_link_libraries(test_fuzz_seeds PRIVATE test_support shiftwork::formats PkgConfig::xxhash)
add_test(NAME fuzz/seeds COMMAND test_fuzz_seeds WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(shiftwork_fuzz fuzz/targets.cpp fuzz/job_targets.cpp fuzz/libfuzzer.cpp support/files.cpp)
  shiftwork_sources(shiftwork_fuzz)
  target_link_libraries(shiftwork_fuzz PRIVATE shiftwork::formats fmt::fmt PkgConfig::xxhash -fsanitize=fuzzer)
endif()
