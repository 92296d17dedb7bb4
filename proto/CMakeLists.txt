# The C++ is generated at build time, because it must match the version of the runtime library.
file(GLOB schemas CONFIGURE_DEPENDS *.proto)
add_library(herd_proto STATIC)
primeherd_folder(herd_proto .)
set_target_properties(herd_proto PROPERTIES UNITY_BUILD OFF) # protoc gives each file the same private names
foreach(schema ${schemas})
  get_filename_component(name ${schema} NAME_WE)
  add_custom_command(
    OUTPUT ${name}.pb.cc ${name}.pb.h
    COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out ${PROJECT_BINARY_DIR} ${schema}
    DEPENDS ${schemas})
  target_sources(herd_proto PRIVATE ${name}.pb.cc ${name}.pb.h)
endforeach()
target_include_directories(herd_proto SYSTEM PUBLIC ${PROJECT_BINARY_DIR})
target_link_libraries(herd_proto PUBLIC protobuf::libprotobuf)
target_compile_options(herd_proto PRIVATE -w)
