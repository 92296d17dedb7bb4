# Highway's headers are enough: its shared library calibrates a timer whenever a program loads it.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
if(NOT HIGHWAY_INCLUDE_DIR)
  message(FATAL_ERROR "Highway's headers are missing. On Debian: apt install libhwy-dev")
endif()

primeherd_library(herd_sieve . herd_numbers Threads::Threads)
target_include_directories(herd_sieve SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_options(herd_sieve PRIVATE -O3)
# At -O3, GCC 12 sees overlapping copies in `"text" + string`, where there are none.
target_compile_options(herd_sieve PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(PRIMEHERD_SANITIZE)
  target_link_libraries(herd_sieve PUBLIC hwy) # under clang's sanitizers, Highway's assertions need it
endif()
if(PRIMEHERD_SANITIZE STREQUAL "thread")
  # Watching every strike is too slow for tests of whole programs. The kernel's own tests do watch them.
  set_source_files_properties(kernels.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()

add_subdirectory(gaps)
add_subdirectory(tuplets)
