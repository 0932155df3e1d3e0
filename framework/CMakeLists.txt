add_library(jetflow_framework OBJECT)
jetflow_add_folders(jetflow_framework support registry pipeline batch cli)
target_compile_definitions(jetflow_framework PRIVATE JETFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(jetflow_framework PUBLIC jetflow_internal Boost::headers CLI11::CLI11 PkgConfig::Nettle ${CMAKE_DL_LIBS})
# Only the plugin loader includes Eigen, to compare its set-up with a plugin's.
target_link_libraries(jetflow_framework PRIVATE Eigen3::Eigen)
target_compile_definitions(jetflow_framework PRIVATE ${JETFLOW_EIGEN_DEFINITIONS})

if(Mpi_FOUND)
  jetflow_add_module(mpi batch/mpi/mpi_team.cpp)
  target_link_libraries(jetflow_mpi PRIVATE PkgConfig::Mpi)
endif()
