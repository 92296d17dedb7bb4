find_package(ZLIB REQUIRED)
primeherd_library(herd_import . herd_numbers ZLIB::ZLIB)
target_compile_options(herd_import PRIVATE -O2)
