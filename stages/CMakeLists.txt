add_library(jetflow_stages OBJECT)
# Every folder with sources, except the readers that load on demand.
file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(TRANSFORM folders REPLACE "/[^/]+$" "")
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders data/formats/modules)
jetflow_add_folders(jetflow_stages ${folders})
target_include_directories(jetflow_stages PUBLIC . include)
target_compile_definitions(jetflow_stages PUBLIC ${JETFLOW_EIGEN_DEFINITIONS})
target_link_libraries(jetflow_stages PUBLIC jetflow_internal Eigen3::Eigen PkgConfig::Highway)

add_subdirectory(data/formats/modules)
