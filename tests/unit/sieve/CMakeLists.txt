primeherd_tests(sieve_tests . herd_sieve PkgConfig::primesieve)
# The references walk millions of primes.
set_source_files_properties(reference.cpp PROPERTIES COMPILE_OPTIONS -O1)
