primeherd_tests(combinatorial_tests . herd_classes PkgConfig::primecount PkgConfig::primesieve)
# The plain sums walk millions of leaves.
set_source_files_properties(reference.cpp classes_reference.cpp PROPERTIES COMPILE_OPTIONS -O1)
