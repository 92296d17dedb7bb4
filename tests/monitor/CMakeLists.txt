primeherd_tests(monitor_tests . test_support herd_screen herd_web PkgConfig::primesieve)
target_compile_definitions(monitor_tests PRIVATE PRIMEHERD_TOOLS="${PROJECT_SOURCE_DIR}/build/tools")
target_compile_definitions(monitor_tests PRIVATE PRIMEHERD_TOY_BIN="${PROJECT_BINARY_DIR}/test-bin/toy")
add_dependencies(monitor_tests toy-primeherd toy-primeherd-worker)
if(PRIMEHERD_SANITIZE STREQUAL "thread")
  # Under ThreadSanitizer, protobuf's headers lay out a map field otherwise than its library does.
  set_source_files_properties(browser.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
