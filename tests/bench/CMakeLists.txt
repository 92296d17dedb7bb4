file(GLOB sources CONFIGURE_DEPENDS load/*.cpp)
add_executable(load EXCLUDE_FROM_ALL ${sources})
target_link_libraries(load PRIVATE test_support herd_command herd_store herd_job_registry herd_worker)
set_target_properties(load PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
