find_package(ZLIB REQUIRED)

function(jetflow_add_reader name)
  jetflow_add_module(${name} ${name}.cpp)
  target_include_directories(jetflow_${name} PRIVATE ${PROJECT_SOURCE_DIR}/stages ${PROJECT_SOURCE_DIR}/stages/include)
  target_link_libraries(jetflow_${name} PRIVATE ${ARGN})
endfunction()

jetflow_add_reader(archives PkgConfig::Zip ZLIB::ZLIB)
jetflow_add_reader(hdf5 PkgConfig::Hdf5)
jetflow_add_reader(matlab PkgConfig::Matio ZLIB::ZLIB)
target_sources(jetflow_matlab PRIVATE matlab_check.cpp)
