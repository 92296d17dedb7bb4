primeherd_tests(library_tests . libprimeherd herd_numbers PkgConfig::primesieve PkgConfig::primecount Threads::Threads)
if(NOT TARGET python_module)
  return()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter)
add_test(NAME python_tests COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/module_test.py)
set_tests_properties(python_tests PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
add_test(NAME installed_library COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/installed.sh ${PROJECT_BINARY_DIR}
                                        ${CMAKE_INSTALL_LIBDIR} ${Python_EXECUTABLE})
