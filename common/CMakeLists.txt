primeherd_library(herd_numbers numbers fmt::fmt)
target_compile_options(herd_numbers PRIVATE -O2)
add_subdirectory(sieve)
