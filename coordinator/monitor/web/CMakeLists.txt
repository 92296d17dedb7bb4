# CivetWeb needs only libc. A library that loads OpenSSL would slow the start of every command.
find_library(CIVETWEB_LIBRARY civetweb REQUIRED)

# The files under page/ become string literals. Editing one runs CMake again.
file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(entries "")
foreach(path ${page_files})
  get_filename_component(name ${path} NAME)
  file(READ ${path} text)
  string(APPEND entries "      {\"/${name}\", R\"page_file(${text})page_file\"},\n")
endforeach()
configure_file(page_files.cpp.in page_files.cpp @ONLY)

primeherd_library(herd_web . herd_client ${CIVETWEB_LIBRARY})
target_sources(herd_web PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
