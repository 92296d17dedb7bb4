cmake_minimum_required(VERSION 3.22)
project(primeherd VERSION 0.1.0 LANGUAGES CXX)

option(PRIMEHERD_TESTS "Build the tests" ON)
option(PRIMEHERD_WERROR "Treat warnings as errors" OFF)
set(PRIMEHERD_SANITIZE "" CACHE STRING "Value for -fsanitize=, or empty")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS ON) # the standard library knows __int128 only in GNU mode
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# -O1 keeps the build short; the few targets that are hot ask for more. Assertions stay on.
set(CMAKE_CXX_FLAGS_RELEASE "-O1")

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers)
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
find_package(Protobuf REQUIRED)

# A static library of every source file in DIRECTORY, linked to the remaining arguments.
function(primeherd_library name directory)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_subdirectory(proto)
add_subdirectory(common)
add_subdirectory(worker)
add_subdirectory(coordinator)
add_subdirectory(deploy)
if(PRIMEHERD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
