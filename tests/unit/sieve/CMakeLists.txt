primeherd_tests(sieve_tests . herd_gaps herd_tuplets PkgConfig::primesieve)
# The references walk millions of primes.
set_source_files_properties(reference.cpp plain_search.cpp PROPERTIES COMPILE_OPTIONS -O1)
if(PRIMEHERD_SANITIZE STREQUAL "thread")
  # Takes the place of the library's inner loops, which ThreadSanitizer does not see.
  target_sources(sieve_tests PRIVATE ${PROJECT_SOURCE_DIR}/common/sieve/kernels.cpp)
  set_source_files_properties(${PROJECT_SOURCE_DIR}/common/sieve/kernels.cpp PROPERTIES COMPILE_OPTIONS -O3)
endif()
