find_package(benchmark REQUIRED)

add_custom_target(bench_suites)
file(GLOB suites CONFIGURE_DEPENDS suites/*.cpp)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  add_executable(${name} ${suite})
  shiftwork_sources(${name})
  shiftwork_optimize(${name} 2)
  target_link_libraries(${name} PRIVATE shiftwork::formats shiftwork::lab fmt::fmt benchmark::benchmark_main)
  add_dependencies(bench_suites ${name})
endforeach()

add_executable(make_corpus)
shiftwork_sources(make_corpus corpus)
shiftwork_optimize(make_corpus 2)
target_compile_definitions(make_corpus PRIVATE CORPUS_TEMPLATES="${CMAKE_CURRENT_SOURCE_DIR}/corpus/templates")

add_subdirectory(peers)
