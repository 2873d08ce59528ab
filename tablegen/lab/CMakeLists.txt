add_library(shiftwork_lab STATIC)
add_library(shiftwork::lab ALIAS shiftwork_lab)
shiftwork_sources(shiftwork_lab .)
target_link_libraries(shiftwork_lab PUBLIC shiftwork::tablegen PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
