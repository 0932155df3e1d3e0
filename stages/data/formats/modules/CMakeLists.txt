find_package(ZLIB REQUIRED)
find_package(EXPAT REQUIRED)
pkg_check_modules(Lzf REQUIRED IMPORTED_TARGET liblzf)

add_library(jetflow_module_support OBJECT ${PROJECT_SOURCE_DIR}/framework/support/unicode.cpp)
target_link_libraries(jetflow_module_support PRIVATE jetflow_internal)

# A module of all the sources whose names start with its own.
function(jetflow_add_reader name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}*.cpp)
  jetflow_add_module(${name} ${sources})
  target_include_directories(jetflow_${name} PRIVATE ${PROJECT_SOURCE_DIR}/stages ${PROJECT_SOURCE_DIR}/stages/include)
  target_link_libraries(jetflow_${name} PRIVATE jetflow_module_support ${ARGN})
endfunction()

jetflow_add_reader(archives PkgConfig::Zip ZLIB::ZLIB)
jetflow_add_reader(hdf5 PkgConfig::Hdf5 PkgConfig::Lzf)
jetflow_add_reader(matlab PkgConfig::Matio ZLIB::ZLIB)
jetflow_add_reader(workbook EXPAT::EXPAT)
