cmake_minimum_required(VERSION 3.25)
project(library_use LANGUAGES CXX)

if(JETFLOW_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(jetflow GIT_REPOSITORY ${JETFLOW_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(jetflow)
else()
  find_package(jetflow REQUIRED)
endif()

add_executable(library_use main.cpp)
target_link_libraries(library_use PRIVATE jetflow::jetflow)
