find_package(Catch2 REQUIRED)
pkg_check_modules(primesieve REQUIRED IMPORTED_TARGET primesieve)
pkg_check_modules(primecount REQUIRED IMPORTED_TARGET primecount)

set(catch_main Catch2::Catch2WithMain)
if(PRIMEHERD_SANITIZE STREQUAL "thread" AND Catch2_VERSION_MAJOR EQUAL 2)
  # The packaged one brings its own copy of shared_ptr's counting, whose atomics ThreadSanitizer cannot see.
  file(CONFIGURE OUTPUT catch_main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  add_library(catch_main STATIC ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  set(catch_main catch_main)
endif()

# A case that this system cannot run adds a line to this file (support/skip.hpp). The test `every_case_ran`
# follows the others and is listed as skipped if there is any such line, and ctest ends by printing them.
set(skips ${PROJECT_BINARY_DIR}/skipped-cases.txt)
add_test(NAME every_case_ran COMMAND sh -c "test ! -s \"$0\" || exit 77" ${skips})
set_tests_properties(every_case_ran PROPERTIES FIXTURES_CLEANUP skips SKIP_RETURN_CODE 77)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/CTestCustom.cmake @ONLY CONTENT [[
set(CTEST_CUSTOM_PRE_TEST "truncate --size=0 \"@skips@\"")
set(CTEST_CUSTOM_POST_TEST "uniq \"@skips@\"")
]])

set(suite_seconds 1800)
if(PRIMEHERD_SANITIZE)
  set(suite_seconds 7200)
endif()

# A Catch2 program of every source file in DIRECTORY, linked to the remaining arguments.
function(primeherd_tests name directory)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${catch_main} ${ARGN})
  target_compile_options(${name} PRIVATE -O0) # assertions are slow to optimise and gain nothing by it
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${suite_seconds} FIXTURES_REQUIRED skips
                                          ENVIRONMENT PRIMEHERD_SKIPS=${skips})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt unit/*/CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(directory ${suite} DIRECTORY)
  add_subdirectory(${directory})
endforeach()
