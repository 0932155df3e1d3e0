find_package(benchmark REQUIRED)

add_executable(jetflow_benchmarks kernels.cpp fma_peak_simd.cpp)
set_target_properties(jetflow_benchmarks PROPERTIES UNITY_BUILD OFF)
target_include_directories(jetflow_benchmarks PRIVATE ..)
target_link_libraries(jetflow_benchmarks PRIVATE jetflow_framework jetflow_stages benchmark::benchmark_main)
