# The parsers that we wrote, under libFuzzer and both sanitizers. A project of its own, since it needs clang and only
# a few of the sources. The script `run` builds and runs it.
cmake_minimum_required(VERSION 3.25)
project(jetflow_fuzz LANGUAGES CXX)

find_package(fmt 9 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(root ${CMAKE_CURRENT_SOURCE_DIR}/../..)
include_directories(${root}/framework ${root}/framework/include ${root}/stages ${root}/stages/include)
link_libraries(fmt::fmt FastFloat::fast_float)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
# Tracing every comparison would slow parsers of text many times over, and the seeds hold the magic numbers anyway.
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
                    -fno-sanitize-coverage=trace-cmp)
add_link_options(-fsanitize=fuzzer,address,undefined)

add_library(support OBJECT
  ${root}/framework/support/encoding.cpp ${root}/framework/support/text.cpp ${root}/framework/support/unicode.cpp)

file(GLOB readers CONFIGURE_DEPENDS ${root}/stages/data/formats/tables/*.cpp ${root}/stages/data/formats/arrays/*.cpp)
set(shared array names times)
list(TRANSFORM shared REPLACE ".+" "${root}/stages/data/formats/\\0.cpp")
add_library(readers OBJECT ${readers} ${shared} serial_loop.cpp)
foreach(format table npy netcdf)
  add_executable(fuzz_${format} ${format}.cpp)
  target_link_libraries(fuzz_${format} readers support)
endforeach()

file(GLOB workbook CONFIGURE_DEPENDS ${root}/stages/data/formats/modules/workbook*.cpp)
add_executable(fuzz_workbook workbook.cpp ${workbook})
target_link_libraries(fuzz_workbook readers support EXPAT::EXPAT)

set(formulas expression lexemes operations parse program tokens)
list(TRANSFORM formulas REPLACE ".+" "${root}/stages/core/formulas/\\0.cpp")
add_library(formulas OBJECT ${formulas} scalar_math.cpp)
add_executable(fuzz_expression expression.cpp)
target_link_libraries(fuzz_expression formulas support)

set(notation differentials grammar lexer roles)
list(TRANSFORM notation REPLACE ".+" "${root}/stages/equation/typed/notation/\\0.cpp")
add_executable(fuzz_notation notation.cpp ${notation})
target_link_libraries(fuzz_notation formulas support)

add_executable(fuzz_json json.cpp ${root}/framework/support/json.cpp ${root}/framework/support/problems.cpp)
target_link_libraries(fuzz_json support nlohmann_json::nlohmann_json)
