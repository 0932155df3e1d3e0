cmake_minimum_required(VERSION 3.25)
project(logarithm LANGUAGES CXX)

find_package(jetflow REQUIRED)
jetflow_add_plugin(logarithm logarithm.cpp)

# The heat kernel's scaling multiplies u, so it shifts log u.
enable_testing()
add_test(NAME scaling_becomes_a_shift
         COMMAND jetflow::program run ${CMAKE_CURRENT_SOURCE_DIR}/test.json --plugin $<TARGET_FILE:logarithm>)
set_tests_properties(scaling_becomes_a_shift PROPERTIES PASS_REGULAR_EXPRESSION "2t ∂t \\+ x ∂x − ∂logu")
