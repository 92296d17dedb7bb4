cmake_minimum_required(VERSION 3.22)
project(primeherd VERSION 0.1.0 LANGUAGES CXX)

option(PRIMEHERD_PROGRAMS "Build primeherd and primeherd-worker; without them, only Highway is needed" ON)
include(CMakeDependentOption)
cmake_dependent_option(PRIMEHERD_TESTS "Build the tests" ON PRIMEHERD_PROGRAMS OFF)
option(PRIMEHERD_PYTHON "Build the Python module even without the tests" OFF)
option(PRIMEHERD_WERROR "Treat warnings as errors, up to GCC 14 and clang 19" OFF)
option(PRIMEHERD_STATIC_PROTOBUF "Link protobuf statically where possible: it saves a tenth of the start-up" ON)
set(PRIMEHERD_SANITIZE "" CACHE STRING "Value for -fsanitize=, or empty")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS ON) # the standard library knows __int128 only in GNU mode
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's time, for the compiler and for clang-tidy, goes into the same library headers. So the files of a
# target are compiled together, and the private names within one folder must differ.
option(CMAKE_UNITY_BUILD "Compile the files of a target together" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 20)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# -O1 keeps the build short; the few targets that are hot ask for more. Assertions stay on.
set(CMAKE_CXX_FLAGS_RELEASE "-O1")

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers)
# GCC takes a file that is compiled together with others for a header, whose private types would be a mistake.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
add_link_options(LINKER:--as-needed)
if(PRIMEHERD_WERROR)
  # A compiler that is newer than any that was tried brings new warnings, which must not stop a user's build.
  set(tried_gcc "$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_LESS:$<CXX_COMPILER_VERSION>,15>>")
  set(tried_clang "$<AND:$<CXX_COMPILER_ID:Clang>,$<VERSION_LESS:$<CXX_COMPILER_VERSION>,20>>")
  add_compile_options($<$<OR:${tried_gcc},${tried_clang}>:-Werror>)
endif()
if(PRIMEHERD_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O0") # halves the build; the hot targets keep their own level
  add_compile_options(-fsanitize=${PRIMEHERD_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${PRIMEHERD_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(Threads REQUIRED)
include(common/cmake/folders.cmake)

if(PRIMEHERD_PROGRAMS)
  find_package(PkgConfig REQUIRED)
  find_package(fmt REQUIRED)
  # From version 22 on it needs Abseil, which only its own package file knows. Older ones seldom have that file.
  find_package(Protobuf CONFIG QUIET)
  if(NOT Protobuf_FOUND)
    if(PRIMEHERD_STATIC_PROTOBUF)
      find_library(Protobuf_LIBRARY_RELEASE NAMES libprotobuf.a protobuf)
    endif()
    find_package(Protobuf REQUIRED)
  endif()
  add_subdirectory(proto)
endif()
add_subdirectory(common)
if(PRIMEHERD_PROGRAMS)
  add_subdirectory(worker)
  add_subdirectory(coordinator)
  primeherd_enforce_folders()
  add_subdirectory(deploy)
endif()
if(PRIMEHERD_PYTHON OR (PRIMEHERD_TESTS AND NOT PRIMEHERD_SANITIZE)) # a plain Python cannot load sanitized code
  add_subdirectory(python)
endif()
if(PRIMEHERD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
