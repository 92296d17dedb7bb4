primeherd_library(simulation harness herd_server toy_kind PkgConfig::primesieve)

add_executable(simulate tools/simulate.cpp)
target_link_libraries(simulate PRIVATE simulation)
set_target_properties(simulate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)

primeherd_tests(simulation_tests . simulation)
# GCC 13 and later take a worker that the world owns for a reference to the temporary that named it.
target_compile_options(simulation_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-dangling-reference>)
