primeherd_tests(combinatorial_tests . herd_combinatorial PkgConfig::primecount PkgConfig::primesieve)
# The plain sums walk millions of leaves.
set_source_files_properties(reference.cpp PROPERTIES COMPILE_OPTIONS -O1)
