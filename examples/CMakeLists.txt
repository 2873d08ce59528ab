# This folder also builds by itself, against an installed shiftwork.
cmake_minimum_required(VERSION 3.22)
project(shiftwork_examples LANGUAGES CXX)
if(NOT TARGET shiftwork::engine)
  find_package(shiftwork REQUIRED)
endif()

add_executable(status_counts status_counts.cpp)
target_link_libraries(status_counts PRIVATE shiftwork::formats)

add_executable(order_totals order_totals.cpp)
target_link_libraries(order_totals PRIVATE shiftwork::engine)
shiftwork_compile_grammar(order_totals orders.lr OUTPUT orders.lrt)

enable_testing()
add_test(NAME examples/status_counts COMMAND status_counts ${PROJECT_SOURCE_DIR}/access.log)
set_tests_properties(
  examples/status_counts PROPERTIES PASS_REGULAR_EXPRESSION
                                    "^200: 2 requests, 1500 bytes\n404: 1 requests, 0 bytes\n3 accepted, 1 rejected\n$")
add_test(NAME examples/order_totals COMMAND order_totals orders.lrt ${PROJECT_SOURCE_DIR}/orders.txt)
set_tests_properties(examples/order_totals PROPERTIES PASS_REGULAR_EXPRESSION "north owes 11.25\nwest owes 6\n")
