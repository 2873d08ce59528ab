add_library(shiftwork_report STATIC)
add_library(shiftwork::report ALIAS shiftwork_report)
shiftwork_sources(shiftwork_report .)
target_link_libraries(shiftwork_report PUBLIC shiftwork::tablegen PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
