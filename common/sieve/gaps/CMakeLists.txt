primeherd_library(herd_gaps . herd_sieve)
target_compile_options(herd_gaps PRIVATE -O3)
