primeherd_library(test_support . herd_protocol)
target_compile_options(test_support PRIVATE -O0)
target_compile_definitions(test_support PRIVATE PRIMEHERD_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(test_support primeherd primeherd-worker)
