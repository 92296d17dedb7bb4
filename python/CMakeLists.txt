# The tests need NumPy, which ./dev installs for the system's Python. pip names its own.
if(PRIMEHERD_TESTS AND NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the module is built for")
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# The whole package appears in this folder of the build, for PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/primeherd)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(python_module NO_EXTRAS ${sources})
target_link_libraries(python_module PRIVATE herd_library)
target_compile_options(python_module PRIVATE -O2)
# A daemon thread that Python ends at its shutdown unwinds without the GIL; see gil.hpp.
target_compile_definitions(python_module PRIVATE PYBIND11_NO_ASSERT_GIL_HELD_INCREF_DECREF)
# Its copy of the library stays private, even in a process that has loaded another version.
target_link_options(python_module PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(python_module PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
foreach(file __init__.py _core.pyi py.typed)
  configure_file(primeherd/${file} ${package}/${file} COPYONLY)
  install(FILES primeherd/${file} DESTINATION primeherd COMPONENT python EXCLUDE_FROM_ALL)
endforeach()
# This is what pip puts in a wheel.
install(TARGETS python_module LIBRARY DESTINATION primeherd COMPONENT python EXCLUDE_FROM_ALL)
