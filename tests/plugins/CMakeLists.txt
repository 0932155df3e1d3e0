# Each NAME.cpp here becomes test-plugins/NAME.so. Like any plugin, it sees the installed headers and no others.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-plugins)
set_target_properties(logarithm PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
add_custom_target(jetflow_test_plugins DEPENDS logarithm)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  jetflow_add_plugin(${name} ${source})
  target_compile_options(${name} PRIVATE -O0)
  add_dependencies(jetflow_test_plugins ${name})
endforeach()
