add_library(jetflow_stages OBJECT)
jetflow_add_folders(jetflow_stages
  numerics expression input input/tables input/arrays geometry jets ansatz symmetry patches equation relations
  reading output report study library)
target_include_directories(jetflow_stages PUBLIC . include)
target_compile_definitions(jetflow_stages PUBLIC ${JETFLOW_EIGEN_DEFINITIONS})
target_link_libraries(jetflow_stages PUBLIC jetflow_internal Eigen3::Eigen PkgConfig::Highway)

add_subdirectory(input/modules)
