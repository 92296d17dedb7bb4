# The tests of both kernels as one static program, for `./dev arm`. It takes only headers from the host's
# packages, and Catch2 3 from where `./dev arm` has unpacked it.
cmake_minimum_required(VERSION 3.22)
project(primeherd_arm LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../../../.. ABSOLUTE)
include_directories(${root})

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS ${root}/common/sieve/*.cpp ${root}/common/combinatorial/*.cpp)
add_library(kernel STATIC ${kernel_sources} ${root}/common/numbers/integer.cpp ${root}/common/numbers/tally.cpp
                          ${root}/common/numbers/logarithmic_integral.cpp ${root}/common/numbers/table_rows.cpp)
target_compile_options(kernel PRIVATE -O3 -Wall -Wextra -Wno-restrict -Wno-missing-field-initializers)

file(GLOB test_sources CONFIGURE_DEPENDS ${root}/tests/unit/sieve/*.cpp ${root}/tests/unit/combinatorial/*.cpp)
list(FILTER test_sources EXCLUDE REGEX "/peer_(primes|test)\\.cpp$")
add_executable(kernel_tests ${test_sources} peer_command.cpp)
file(GLOB_RECURSE catch_main ${PROJECT_BINARY_DIR}/catch2/*/libCatch2Main.a)
if(catch_main)
  string(REPLACE Catch2Main.a Catch2.a catch_library ${catch_main})
  target_link_libraries(kernel_tests PRIVATE ${catch_main} ${catch_library})
else()
  file(CONFIGURE OUTPUT main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(kernel_tests PRIVATE ${PROJECT_BINARY_DIR}/main.cpp)
endif()
set_source_files_properties(${root}/tests/unit/sieve/reference.cpp ${root}/tests/unit/combinatorial/reference.cpp
                            ${root}/tests/unit/combinatorial/classes_reference.cpp
                            PROPERTIES COMPILE_OPTIONS -O1)
target_link_libraries(kernel_tests PRIVATE kernel -static)
