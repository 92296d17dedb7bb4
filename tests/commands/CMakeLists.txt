primeherd_tests(command_tests . test_support PkgConfig::primesieve PkgConfig::primecount)
