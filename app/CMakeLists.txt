# The one shared library that the program, plugins and other programs link.
add_library(jetflow SHARED discover.cpp embedded_field.cpp embedded_run.cpp)
add_library(jetflow::jetflow ALIAS jetflow)
target_link_libraries(jetflow PRIVATE jetflow_framework jetflow_stages PUBLIC Eigen3::Eigen)
target_compile_features(jetflow PUBLIC cxx_std_20)
target_compile_definitions(jetflow PUBLIC ${JETFLOW_EIGEN_DEFINITIONS} INTERFACE ${JETFLOW_EIGEN_STACK_ALIGNMENT})
target_include_directories(jetflow PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/framework/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/stages/include>
  $<INSTALL_INTERFACE:include>)
target_link_options(jetflow PRIVATE LINKER:--as-needed LINKER:-Bsymbolic-functions)
# Grows when a program that links the library needs a rebuild, as when a public struct has grown.
set_target_properties(jetflow PROPERTIES SOVERSION 2)

# Stands in for libjetflow.so.1, which plugins of API version 1 ask for. The loader converts their payloads.
jetflow_add_module(api1 api1.cpp)
target_link_libraries(jetflow_api1 PRIVATE jetflow)
target_link_options(jetflow_api1 PRIVATE LINKER:-soname,libjetflow.so.1 LINKER:--no-as-needed)
set_target_properties(jetflow_api1 PROPERTIES INSTALL_RPATH $ORIGIN/../..)

add_executable(jetflow_program main.cpp)
target_include_directories(jetflow_program PRIVATE ${PROJECT_SOURCE_DIR}/framework)
target_link_libraries(jetflow_program PRIVATE jetflow)
set_target_properties(jetflow_program PROPERTIES OUTPUT_NAME jetflow INSTALL_RPATH $ORIGIN/../lib)
add_dependencies(jetflow_product jetflow_program)

# A link, so that an edit to a shipped pipeline takes effect without a build.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/jetflow)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/pipelines ${PROJECT_BINARY_DIR}/share/jetflow/pipelines SYMBOLIC)
