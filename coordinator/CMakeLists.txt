pkg_check_modules(strict_sqlite REQUIRED sqlite3>=3.37) # for STRICT tables
find_package(SQLiteCpp REQUIRED)

primeherd_library(herd_scheduler scheduler herd_tasks) # and so no kind, message, socket or SQL
primeherd_library(herd_checkpoints checkpoints herd_scheduler herd_sieve_tasks herd_combinatorial_tasks)
add_subdirectory(checkpoints/import)
add_subdirectory(jobs)
primeherd_library(herd_store store herd_checkpoints herd_protocol SQLiteCpp)
primeherd_library(herd_ledger ledger herd_job_registry herd_store)
primeherd_library(herd_view monitor/view herd_job_registry)
primeherd_library(herd_server server herd_store herd_view)
primeherd_library(herd_client server/client herd_server herd_worker)
primeherd_library(herd_screen monitor/screen herd_view)
add_subdirectory(monitor/web)

file(GLOB commands CONFIGURE_DEPENDS cli/*.cpp)
add_executable(primeherd ${commands})
set_source_files_properties(cli/prime_printer.cpp PROPERTIES COMPILE_OPTIONS -O2)
target_link_libraries(primeherd PRIVATE herd_command herd_client herd_ledger herd_import herd_screen herd_web)
primeherd_folder(primeherd cli)
install(TARGETS primeherd COMPONENT coordinator)
