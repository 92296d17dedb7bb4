find_package(ZLIB REQUIRED)
find_path(RapidJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED) # headers only
primeherd_library(herd_import . herd_system ZLIB::ZLIB)
target_include_directories(herd_import SYSTEM PRIVATE ${RapidJSON_INCLUDE_DIR})
target_compile_options(herd_import PRIVATE -O2)
