primeherd_tests(import_tests . herd_import PkgConfig::primesieve)
