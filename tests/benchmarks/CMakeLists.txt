find_package(benchmark REQUIRED)

add_executable(jetflow_benchmarks kernels.cpp fma_peak_simd.cpp)
target_include_directories(jetflow_benchmarks PRIVATE ..)
target_link_libraries(jetflow_benchmarks PRIVATE jetflow_framework jetflow_stages benchmark::benchmark_main)
