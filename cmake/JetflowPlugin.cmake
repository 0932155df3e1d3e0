# jetflow_add_plugin(NAME SOURCE...) builds NAME.so, which jetflow can load.
function(jetflow_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE jetflow::jetflow)
  # Hidden symbols keep one plugin's classes and Eigen code from standing in for another's.
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
