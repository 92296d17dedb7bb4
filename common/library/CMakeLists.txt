include(CMakePackageConfigHelpers)

# The shared library and the Python module are both made of these objects.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(herd_library OBJECT ${sources})
target_link_libraries(herd_library PUBLIC herd_combinatorial herd_tuplets herd_machine)
target_include_directories(herd_library PUBLIC include)
target_compile_definitions(herd_library PRIVATE PRIMEHERD_VERSION="${PROJECT_VERSION}")
target_compile_options(herd_library PRIVATE -O2 $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
set_target_properties(herd_library PROPERTIES CXX_VISIBILITY_PRESET default)
primeherd_folder(herd_library .)

# The number in libprimeherd.so.1 rises only if a name of primeherd.h is removed or changes its meaning.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_library(libprimeherd SHARED)
target_link_libraries(libprimeherd PRIVATE herd_library)
target_include_directories(libprimeherd INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
# Its small tables last until the process ends (lasting.hpp), so unloading it would leak them.
target_link_options(libprimeherd PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
set_target_properties(libprimeherd PROPERTIES OUTPUT_NAME primeherd EXPORT_NAME primeherd SOVERSION 1
                      VERSION 1.${PROJECT_VERSION} LINK_DEPENDS ${exports}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

install(TARGETS libprimeherd EXPORT primeherd LIBRARY COMPONENT library NAMELINK_COMPONENT development
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/primeherd.h include/primeherd.hpp TYPE INCLUDE COMPONENT development)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/primeherd)
install(EXPORT primeherd NAMESPACE primeherd:: FILE primeherd-targets.cmake DESTINATION ${package} COMPONENT development)
write_basic_package_version_file(primeherd-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES primeherd-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/primeherd-config-version.cmake DESTINATION ${package}
        COMPONENT development)

file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(primeherd.pc.in primeherd.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/primeherd.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT development)
