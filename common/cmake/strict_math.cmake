# Overrides -ffast-math and its kin, which would make counts wrong (numbers/strict_math.cpp). Linked into a
# shared library, they would also make the program that loads it flush small numbers to zero.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
get_directory_property(given_flags COMPILE_OPTIONS) # with those of a project that includes this one
get_directory_property(given_link_flags LINK_OPTIONS)
string(APPEND given_flags " ${given_link_flags} ${CMAKE_CXX_COMPILER_ARG1}")
foreach(stage CXX EXE_LINKER SHARED_LINKER MODULE_LINKER)
  string(APPEND given_flags " ${CMAKE_${stage}_FLAGS} ${CMAKE_${stage}_FLAGS_${build_type}}")
endforeach()

if(given_flags MATCHES "-Ofast|-f(fast|unsafe|associative|reciprocal|finite)-math|-ffp-model=(fast|aggressive)")
  message(STATUS "Overriding ${CMAKE_MATCH_0}: exact counts need IEEE arithmetic")
  set(strict_flags -fno-fast-math -fno-unsafe-math-optimizations -fno-associative-math -fno-reciprocal-math
                   -fno-finite-math-only)
  add_compile_options($<$<CXX_COMPILER_ID:Clang>:-ffp-contract=on> ${strict_flags}) # clang warns without
  add_link_options(${strict_flags} -O2) # only a later level takes back -Ofast
  # CMake puts these after the options above.
  foreach(stage SHARED_LINKER MODULE_LINKER)
    string(APPEND CMAKE_${stage}_FLAGS_${build_type} " -O2 -fno-fast-math -fno-unsafe-math-optimizations")
  endforeach()
endif()
