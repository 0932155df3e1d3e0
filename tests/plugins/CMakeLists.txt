# Plugins for the loader's tests, each with one trait.
function(add_test_plugin name source)
  jetflow_add_plugin(${name} ${source})
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE ${ARGN})
  add_dependencies(jetflow_test_plugins ${name})
endfunction()

set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-plugins)
set_target_properties(logarithm PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
add_custom_target(jetflow_test_plugins DEPENDS logarithm)

add_test_plugin(greetings greetings.cpp)
add_test_plugin(faulty faulty.cpp)
