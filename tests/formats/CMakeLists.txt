primeherd_tests(format_tests . test_support herd_store herd_job_registry herd_worker)
target_compile_definitions(format_tests PRIVATE PRIMEHERD_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}")
