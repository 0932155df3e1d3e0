# Each NAME.cpp here, in the template and in the examples becomes test-plugins/NAME.so. Like any plugin, it sees the
# installed headers and no others.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-plugins)
add_custom_target(jetflow_test_plugins)

file(GLOB sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/plugins/template/*.cpp
     ${PROJECT_SOURCE_DIR}/plugins/examples/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  jetflow_add_plugin(${name} ${source})
  target_compile_options(${name} PRIVATE -O0)
  add_dependencies(jetflow_test_plugins ${name})
endforeach()
