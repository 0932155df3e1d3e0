find_package(Catch2 2.13 REQUIRED)

# The unit tests link the objects, not the shared library, to reach what it hides.
add_executable(jetflow_tests)
jetflow_add_folders(jetflow_tests support framework core data manifold equation symmetry uses output)
target_include_directories(jetflow_tests PRIVATE .)
target_link_libraries(jetflow_tests PRIVATE jetflow_framework jetflow_stages Catch2::Catch2)
# Optimising the tests' own code would take longer than it saves.
target_compile_options(jetflow_tests PRIVATE -O0)
# Catch2 keeps each file's name. Without the tree's own path in it, clones can share a compiler cache.
target_compile_options(jetflow_tests PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

add_test(NAME unit COMMAND jetflow_tests)

add_subdirectory(plugins)

# A project of its own, which has a target here so that the linter sees it.
add_library(jetflow_library_use OBJECT EXCLUDE_FROM_ALL library_use/main.cpp)
target_link_libraries(jetflow_library_use PRIVATE jetflow::jetflow)

find_program(JETFLOW_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python with pytest, NumPy, SciPy and SymPy")
set(pytest ${JETFLOW_PYTHON} -B -m pytest -q -rs -p no:cacheprovider)
if(JETFLOW_SANITIZE)
  add_test(NAME end_to_end COMMAND ${pytest} -m sanitize ${CMAKE_CURRENT_SOURCE_DIR}/end_to_end)
else()
  file(GLOB scripts CONFIGURE_DEPENDS end_to_end/test_*.py release/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME ${name} COMMAND ${pytest} ${script})
  endforeach()
  set_tests_properties(test_public_data PROPERTIES SKIP_REGULAR_EXPRESSION "1 skipped")
endif()
get_property(all_tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${all_tests} PROPERTIES ENVIRONMENT "JETFLOW_BUILD=${PROJECT_BINARY_DIR};OPENBLAS_NUM_THREADS=1")
