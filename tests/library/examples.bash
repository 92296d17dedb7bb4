# shellcheck shell=bash
# The examples of docs/library.md, which `page` names, as a reader would run them. They need checks.bash.

# try_compiled_examples: in new directories below the current one. The library must be where the tools find it.
try_compiled_examples() {
  local expected
  mkdir c cpp
  examples_under C c >c/example.c
  same "$(cd c && bash -e -c "$(commands_under C)")" "$(examples_under C text)"
  passed "the example in C, by pkg-config"

  examples_under C++ cpp >cpp/example.cpp
  examples_under C++ cmake >cpp/CMakeLists.txt
  expected=$(examples_under C++ text)
  (cd cpp && bash -e -c "$(commands_under C++)" >output 2>errors) || fail "the example in C++: $(cat cpp/errors)"
  same "$(tail -n "$(wc -l <<<"$expected")" cpp/output)" "$expected"
  passed "the example in C++, by find_package"
}

# try_python_example PYTHON
try_python_example() {
  same "$(examples_under Python python | "$1" -)" "$(examples_under Python text)"
  passed "the example in Python"
}
