primeherd_tests(library_tests . libprimeherd herd_numbers PkgConfig::primesieve PkgConfig::primecount Threads::Threads)
if(NOT TARGET python_module)
  return()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter)
set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME python_tests COMMAND Python::Interpreter -B ${here}/module_test.py)
set_tests_properties(python_tests PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
add_test(NAME installed_library COMMAND bash ${here}/installed.sh ${PROJECT_BINARY_DIR} ${CMAKE_INSTALL_LIBDIR}
                                        ${Python_EXECUTABLE})
add_test(NAME strict_math COMMAND bash ${here}/strict_math.sh ${CMAKE_CXX_COMPILER})

# A test under one of the Pythons that `./dev test` installs with micromamba: the oldest that we claim, with
# NumPy 1, and the newest, with NumPy 2.
function(add_test_under name environment)
  add_test(NAME ${name} COMMAND bash ${here}/other_python.sh ${name} ${PROJECT_SOURCE_DIR}/build/tools/${environment} ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 FIXTURES_REQUIRED skips
                       ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PRIMEHERD_SKIPS=${skips}")
endfunction()
add_test_under(python_with_numpy_1 numpy1 ${here}/module_test.py)
add_test_under(python_with_numpy_2 numpy2 ${here}/module_test.py)
add_test_under(wheel_metadata numpy2 ${here}/wheel_test.py)
