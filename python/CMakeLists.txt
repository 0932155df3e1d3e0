# A wheel is built for the Python that builds it. Otherwise the system's comes before any other on the PATH.
if(NOT SKBUILD)
  find_program(JETFLOW_PYTHON python3 HINTS /usr/bin REQUIRED DOC "The Python to build the module for, and to test with")
  set(Python_EXECUTABLE ${JETFLOW_PYTHON})
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

set(package ${PROJECT_BINARY_DIR}/python/jetflow)

Python_add_library(jetflow_python MODULE WITH_SOABI native.cpp)
target_include_directories(jetflow_python PRIVATE
  ${PROJECT_SOURCE_DIR}/app ${PROJECT_SOURCE_DIR}/framework ${PROJECT_SOURCE_DIR}/stages)
target_link_libraries(jetflow_python PRIVATE jetflow pybind11::pybind11)
set_target_properties(jetflow_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN/lib UNITY_BUILD OFF)
add_dependencies(jetflow_python jetflow_product)

if(SKBUILD)
  # The package's folder is the prefix of a whole install, so that the library finds its pipelines and plugins.
  install(TARGETS jetflow_python LIBRARY DESTINATION .)
else()
  # Links, so that an edit takes effect without a build.
  file(MAKE_DIRECTORY ${package})
  file(GLOB sources CONFIGURE_DEPENDS jetflow/*.py jetflow/*.pyi jetflow/py.typed)
  foreach(source IN LISTS sources)
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
