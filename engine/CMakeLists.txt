add_library(shiftwork_engine STATIC)
add_library(shiftwork::engine ALIAS shiftwork_engine)
shiftwork_layers(shiftwork_engine)
target_include_directories(shiftwork_engine PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(shiftwork_engine PUBLIC cxx_std_20)
target_link_libraries(shiftwork_engine PRIVATE Threads::Threads TBB::tbb fmt::fmt PkgConfig::xxhash PkgConfig::zstd
                                               PkgConfig::isal PkgConfig::pcre2 ${CMAKE_DL_LIBS})
# libarchive is loaded when an input needs it.
target_include_directories(shiftwork_engine SYSTEM PRIVATE ${archive_INCLUDE_DIRS})
shiftwork_optimize(shiftwork_engine 3)
