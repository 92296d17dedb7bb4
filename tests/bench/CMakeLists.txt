file(GLOB sources CONFIGURE_DEPENDS load/*.cpp)
add_executable(load EXCLUDE_FROM_ALL ${sources})
target_link_libraries(load PRIVATE test_support herd_command herd_store herd_job_registry herd_worker)
set_target_properties(load PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)

file(GLOB sources CONFIGURE_DEPENDS forecast/*.cpp)
add_executable(forecast EXCLUDE_FROM_ALL ${sources})
target_link_libraries(forecast PRIVATE herd_combinatorial fmt::fmt)
add_executable(classes EXCLUDE_FROM_ALL classes.cpp)
target_link_libraries(classes PRIVATE herd_classes fmt::fmt)
set_target_properties(forecast classes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)

# The races compile these themselves, against the peers that they are given. This tells the linter how.
add_library(bench_loops OBJECT EXCLUDE_FROM_ALL gap_loop.cpp library_loops.cpp)
target_link_libraries(bench_loops PRIVATE libprimeherd PkgConfig::primesieve PkgConfig::primecount)
set_target_properties(bench_loops PROPERTIES UNITY_BUILD OFF)
