# How the project's own targets are compiled, and where they land.

# The build tree is laid out like an install, so one rule finds pipelines, plugins and modules in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno)
if(JETFLOW_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # UBSan's checks of every pointer slow the build greatly, and ASan catches the accesses that they warn of.
  add_compile_options(-fno-sanitize=null,alignment,vptr,pointer-overflow -fno-sanitize-address-use-after-scope
                      $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  add_link_options(-fsanitize=address,undefined)
endif()

# Eigen picks its allocator from the instruction set. Pinning it lets a plugin built with -march=native free our
# matrices. All who link jetflow inherit these.
set(JETFLOW_EIGEN_DEFINITIONS EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MALLOC_ALREADY_ALIGNED=0)

# Eigen's assertions expect its buffers on the stack to be aligned like those on the heap, so code that may be built
# with them needs this too. No payload holds such a buffer.
set(JETFLOW_EIGEN_STACK_ALIGNMENT EIGEN_MAX_STATIC_ALIGN_BYTES=64)
if(JETFLOW_SANITIZE OR NOT CMAKE_BUILD_TYPE STREQUAL "Release")
  add_compile_definitions(${JETFLOW_EIGEN_STACK_ALIGNMENT})
endif()

# What all of the project's own code sees: the private headers, and the libraries used throughout.
add_library(jetflow_internal INTERFACE)
target_include_directories(jetflow_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/framework/include ${PROJECT_SOURCE_DIR}/framework)
target_link_libraries(jetflow_internal INTERFACE fmt::fmt TBB::tbb nlohmann_json::nlohmann_json FastFloat::fast_float)

# Adds each folder's sources to a target. A unity build compiles a folder as one file, so that Eigen and the JSON
# library are instantiated once for it. Highway includes a *_simd.cpp once for each instruction set: those stay apart.
function(jetflow_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    list(FILTER sources EXCLUDE REGEX "_simd\\.cpp$")
    if(JETFLOW_COMPILE_APART)
      list(FILTER sources EXCLUDE REGEX "${JETFLOW_COMPILE_APART}")
    endif()
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# A part that is loaded only when a run needs it, because its libraries would slow every start.
function(jetflow_add_module name)
  add_library(jetflow_${name} MODULE ${ARGN})
  target_link_libraries(jetflow_${name} PRIVATE jetflow_internal)
  set_target_properties(jetflow_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/jetflow/modules)
  add_dependencies(jetflow_product jetflow_${name})
  install(TARGETS jetflow_${name} LIBRARY DESTINATION lib/jetflow/modules)
endfunction()
