primeherd_library(herd_combinatorial . herd_sieve)
target_include_directories(herd_combinatorial SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_options(herd_combinatorial PRIVATE -O2)
# At -O2, GCC 12 sees overlapping copies in `"text" + string`, where there are none.
target_compile_options(herd_combinatorial PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

primeherd_library(herd_classes classes herd_combinatorial)
target_include_directories(herd_classes SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_options(herd_classes PRIVATE -O3 $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
