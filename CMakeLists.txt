cmake_minimum_required(VERSION 3.25)
project(jetflow VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Finds the Lie point symmetries of a differential equation from samples of its solutions")

option(JETFLOW_BUILD_TESTS "Build the tests" OFF)
option(JETFLOW_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(JETFLOW_BUILD_PYTHON "Build the Python module" OFF)
option(JETFLOW_WITH_MPI "Let batches run under mpirun, where MPI is installed" ON)
option(JETFLOW_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
set(JETFLOW_COMPILE_APART "" CACHE STRING "A pattern of the sources to leave out of a unity build, while working on them")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/JetflowPlugin.cmake)

# All that is installed: the program with its library, modules and plugins.
add_custom_target(jetflow_product)

add_subdirectory(framework)
add_subdirectory(stages)
add_subdirectory(app)
add_subdirectory(plugins)
include(cmake/Package.cmake)

if(JETFLOW_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(JETFLOW_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()

if(JETFLOW_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(JETFLOW_BUILD_PYTHON)
    add_subdirectory(tests/python)
  endif()
endif()
