find_package(Catch2 2.13 REQUIRED)

# The unit tests link the objects, not the shared library, to reach what it hides.
add_executable(jetflow_tests)
jetflow_add_folders(jetflow_tests
  support framework numerics expression input geometry jets ansatz symmetry noise equation relations reading output
  report study)
target_include_directories(jetflow_tests PRIVATE .)
target_link_libraries(jetflow_tests PRIVATE jetflow_framework jetflow_stages Catch2::Catch2)
# Optimising the tests' own code would take longer than it saves.
target_compile_options(jetflow_tests PRIVATE -O0)

add_test(NAME unit COMMAND jetflow_tests)
