# The shipped plugins see the public headers alone, as anyone else's do. Each folder's target has the folder's name.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/jetflow/plugins)
foreach(plugin fill_distance fourier)
  add_subdirectory(${plugin})
  add_dependencies(jetflow_product ${plugin})
  install(TARGETS ${plugin} LIBRARY DESTINATION lib/jetflow/plugins)
endforeach()
