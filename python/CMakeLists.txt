# The tests need NumPy, which ./dev installs for the system's Python. pip names its own.
if(PRIMEHERD_TESTS AND NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the module is built for")
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)

# The whole package appears in this folder of the build, for PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/primeherd)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
execute_process(
  COMMAND ${Python_EXECUTABLE} -c "import sys, sysconfig
sys.exit(sys.implementation.name != 'cpython' or bool(sysconfig.get_config_var('Py_GIL_DISABLED')))"
  RESULT_VARIABLE lacks_stable_interface)
if(lacks_stable_interface)
  Python_add_library(python_module MODULE WITH_SOABI ${sources})
else()
  # One file serves CPython 3.9 and every later one.
  Python_add_library(python_module MODULE ${sources})
  target_compile_definitions(python_module PRIVATE Py_LIMITED_API=0x03090000)
  set_target_properties(python_module PROPERTIES SUFFIX .abi3${CMAKE_SHARED_MODULE_SUFFIX})
  file(GLOB outdated ${package}/_core.cpython-*) # from an earlier build; Python would prefer it
  file(REMOVE ${outdated} ${package}/_core.so)
endif()
target_link_libraries(python_module PRIVATE herd_library)
target_compile_options(python_module PRIVATE -O2 $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# Its copy of the library stays private, even in a process that has loaded another version.
target_link_options(python_module PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(python_module PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
foreach(file __init__.py _core.pyi py.typed)
  configure_file(primeherd/${file} ${package}/${file} COPYONLY)
  install(FILES primeherd/${file} DESTINATION primeherd COMPONENT python EXCLUDE_FROM_ALL)
endforeach()
# This is what pip puts in a wheel.
install(TARGETS python_module LIBRARY DESTINATION primeherd COMPONENT python EXCLUDE_FROM_ALL)
