primeherd_library(herd_tuplets . herd_sieve)
target_compile_options(herd_tuplets PRIVATE -O2 $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
