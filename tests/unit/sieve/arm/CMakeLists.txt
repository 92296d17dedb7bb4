# The tests of both kernels as one static program, for `./dev arm`. It takes only headers from the host's
# packages.
cmake_minimum_required(VERSION 3.22)
project(primeherd_arm LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../../../.. ABSOLUTE)
include_directories(${root})
add_compile_definitions(FMT_HEADER_ONLY)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS ${root}/common/sieve/*.cpp ${root}/common/combinatorial/*.cpp)
add_library(kernel STATIC ${kernel_sources} ${root}/common/numbers/integer.cpp ${root}/common/numbers/tally.cpp
                          ${root}/common/numbers/logarithmic_integral.cpp ${root}/common/numbers/table_rows.cpp)
target_compile_options(kernel PRIVATE -O3 -Wall -Wextra -Wno-restrict -Wno-missing-field-initializers)

file(GLOB test_sources CONFIGURE_DEPENDS ${root}/tests/unit/sieve/*.cpp ${root}/tests/unit/combinatorial/*.cpp)
list(FILTER test_sources EXCLUDE REGEX "/peer_(primes|test)\\.cpp$")
file(CONFIGURE OUTPUT main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
add_executable(kernel_tests ${test_sources} peer_command.cpp ${PROJECT_BINARY_DIR}/main.cpp)
set_source_files_properties(${root}/tests/unit/sieve/reference.cpp ${root}/tests/unit/combinatorial/reference.cpp
                            PROPERTIES COMPILE_OPTIONS -O1)
target_link_libraries(kernel_tests PRIVATE kernel -static)
