pkg_check_modules(primecount REQUIRED IMPORTED_TARGET primecount)
pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3)
primeherd_library(fault_support support test_support PkgConfig::primecount)
target_compile_options(fault_support PRIVATE -O0)

# Two programs, so that ctest runs them side by side. Cases tagged [.long] run only in `./dev faults`.
primeherd_tests(herd_tests herd fault_support)
primeherd_tests(outage_tests outages fault_support herd_job_registry herd_store PkgConfig::sqlite)
