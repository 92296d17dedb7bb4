# A project of a user's, as the library's first release had it written.
cmake_minimum_required(VERSION 3.22)
project(user CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(primeherd 0.1 REQUIRED)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE primeherd::primeherd)
target_compile_options(user PRIVATE -Wall -Wextra -Werror)
