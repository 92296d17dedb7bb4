primeherd_tests(monitor_tests . test_support herd_screen herd_web PkgConfig::primesieve)
target_compile_definitions(monitor_tests PRIVATE PRIMEHERD_TOOLS="${PROJECT_SOURCE_DIR}/build/tools")
