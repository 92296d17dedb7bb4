# The real programs among disks, libraries, tunnels and signals that do not behave as on a good day.
add_library(other_system MODULE shim/other_system.cpp)
target_compile_options(other_system PRIVATE -fno-sanitize=all)
target_link_options(other_system PRIVATE -fno-sanitize=all)
target_link_libraries(other_system PRIVATE ${CMAKE_DL_LIBS})

primeherd_tests(surroundings_tests . fault_support herd_store)
target_compile_definitions(surroundings_tests PRIVATE PRIMEHERD_SHIM="$<TARGET_FILE:other_system>")
add_dependencies(surroundings_tests other_system)
