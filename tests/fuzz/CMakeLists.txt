# Each NAME.cpp is a libFuzzer target. Its line "// Links: LIBRARY..." names the libraries that it needs, or
# single sources where a whole library would slow the build; the files in seeds/NAME/, if any, start its corpus.
option(PRIMEHERD_FUZZ "Link the fuzz targets; needs clang and fuzzer-no-link in PRIMEHERD_SANITIZE" OFF)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  file(STRINGS ${source} links REGEX "^// Links: ")
  if(NOT links)
    message(FATAL_ERROR "${source} needs a line such as \"// Links: herd_numbers\"")
  endif()
  string(REPLACE "// Links: " "" links "${links}")
  separate_arguments(links)
  set(parts ${links})
  list(FILTER links EXCLUDE REGEX "[.]cpp$")
  list(FILTER parts INCLUDE REGEX "[.]cpp$")
  list(TRANSFORM parts PREPEND ${PROJECT_SOURCE_DIR}/)

  if(PRIMEHERD_FUZZ)
    add_executable(fuzz_${name} ${source} ${parts})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${source}) # gives clang-tidy a compile command
  endif()
  target_link_libraries(fuzz_${name} PRIVATE ${links})
endforeach()
