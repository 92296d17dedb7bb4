cmake_minimum_required(VERSION 3.22)
project(primeherd VERSION 0.1.0 LANGUAGES CXX)

option(PRIMEHERD_TESTS "Build the tests" ON)
option(PRIMEHERD_WERROR "Treat warnings as errors" OFF)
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
  add_compile_options(-Werror)
endif()
if(PRIMEHERD_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O0") # halves the build; the hot targets keep their own level
  add_compile_options(-fsanitize=${PRIMEHERD_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${PRIMEHERD_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
if(PRIMEHERD_STATIC_PROTOBUF)
  find_library(Protobuf_LIBRARY_RELEASE NAMES libprotobuf.a protobuf)
endif()
find_package(Protobuf REQUIRED)

include(common/cmake/folders.cmake)

add_subdirectory(proto)
add_subdirectory(common)
add_subdirectory(worker)
add_subdirectory(coordinator)
primeherd_enforce_folders()
add_subdirectory(deploy)
if(PRIMEHERD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
