# The library is also the worker inside `primeherd`.
add_library(herd_worker STATIC computation.cpp display.cpp home.cpp self_check.cpp worker.cpp)
target_link_libraries(herd_worker PUBLIC herd_protocol)

add_executable(primeherd-worker main.cpp)
target_link_libraries(primeherd-worker PRIVATE herd_worker herd_command)
primeherd_folder(primeherd-worker .)
primeherd_folder(herd_worker .)
install(TARGETS primeherd-worker COMPONENT worker)
