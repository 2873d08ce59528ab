find_package(BISON 3.8 REQUIRED)
find_package(FLEX REQUIRED)
find_package(simdjson REQUIRED)
find_program(RE2C_EXECUTABLE re2c REQUIRED)
find_package(EXPAT REQUIRED)

add_custom_target(bench_peers)

add_executable(export_grammar export_grammar.cpp)
shiftwork_sources(export_grammar)
target_link_libraries(export_grammar PRIVATE shiftwork::formats fmt::fmt)

function(add_peer name)
  add_executable(peer_${name} ${ARGN})
  target_include_directories(peer_${name} PRIVATE ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(peer_${name} PRIVATE -O3 -DNDEBUG)
  set_target_properties(peer_${name} PROPERTIES UNITY_BUILD OFF)
  add_dependencies(bench_peers peer_${name})
endfunction()

# Writes `output` from a template, with the rules or keywords of a format in place of the template's markers.
function(fill_template format template output)
  add_custom_command(
    OUTPUT ${output}
    COMMAND export_grammar ${format} ${CMAKE_CURRENT_SOURCE_DIR}/${template} ${output}
    DEPENDS export_grammar ${template} ${ARGN}
    VERBATIM)
endfunction()

# The parser includes the lexer, so that the compiler sees both at once.
function(add_bison_peer name parser)
  add_custom_command(
    OUTPUT ${name}.cpp
    COMMAND ${BISON_EXECUTABLE} -Wno-conflicts-sr -o ${name}.cpp ${parser}
    DEPENDS ${parser}
    VERBATIM)
  add_peer(${name} ${name}.cpp)
  foreach(lexer IN LISTS ARGN)
    add_custom_command(
      OUTPUT ${name}_lexer.inc
      COMMAND ${FLEX_EXECUTABLE} -Cfr -8 -o ${name}_lexer.inc ${lexer}
      DEPENDS ${lexer}
      VERBATIM)
    target_sources(peer_${name} PRIVATE ${name}_lexer.inc)
  endforeach()
endfunction()

set(script ${PROJECT_SOURCE_DIR}/bench/grammars/script.lr)
fill_template(${script} bison/tokens.y.in script_tokens.y ${script})
fill_template(expression bison/tokens.y.in expression_tokens.y)
fill_template(sql bison/tokens.y.in sql_tokens.y)
foreach(format script expression sql)
  add_bison_peer(${format}_tokens ${CMAKE_CURRENT_BINARY_DIR}/${format}_tokens.y)
  target_link_libraries(peer_${format}_tokens PRIVATE shiftwork::engine)
endforeach()

fill_template(sql bison/sql.y.in sql.y)
fill_template(sql bison/sql.l.in sql.l)
add_bison_peer(sql ${CMAKE_CURRENT_BINARY_DIR}/sql.y ${CMAKE_CURRENT_BINARY_DIR}/sql.l)

foreach(name access_log json calculator)
  add_bison_peer(${name} ${CMAKE_CURRENT_SOURCE_DIR}/bison/${name}.y ${CMAKE_CURRENT_SOURCE_DIR}/bison/${name}.l)
endforeach()

add_custom_command(
  OUTPUT re2c.cpp
  COMMAND ${RE2C_EXECUTABLE} --tags --computed-gotos -o re2c.cpp ${CMAKE_CURRENT_SOURCE_DIR}/access_log.re
  DEPENDS access_log.re
  VERBATIM)
add_peer(re2c re2c.cpp)
add_peer(pcre2 pcre2.cpp)
target_link_libraries(peer_pcre2 PRIVATE PkgConfig::pcre2)
add_peer(expat expat.cpp)
target_link_libraries(peer_expat PRIVATE EXPAT::EXPAT)
foreach(name simdjson simdjson_fields)
  add_peer(${name} ${name}.cpp)
  target_link_libraries(peer_${name} PRIVATE simdjson::simdjson)
endforeach()
# On-Demand takes its instruction set from the compiler's flags.
if(NOT CMAKE_CROSSCOMPILING)
  target_compile_options(peer_simdjson_fields PRIVATE -march=native)
endif()
