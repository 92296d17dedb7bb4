pkg_check_modules(strict_sqlite REQUIRED sqlite3>=3.37) # for STRICT tables
find_package(SQLiteCpp REQUIRED)

primeherd_library(herd_scheduler scheduler herd_tasks) # and so no kind, message, socket or SQL
primeherd_library(herd_checkpoints checkpoints herd_scheduler herd_sieve_tasks herd_combinatorial_tasks)
add_subdirectory(checkpoints/import)
add_subdirectory(jobs)
primeherd_library(herd_store store herd_checkpoints herd_protocol SQLiteCpp)
primeherd_library(herd_ledger ledger herd_job_registry herd_store PRIVATE herd_sieve_jobs) # for its released header
primeherd_library(herd_status status herd_job_registry)
primeherd_library(herd_server server herd_store herd_status)
primeherd_library(herd_client server/client herd_server herd_worker)
primeherd_library(herd_screen monitor/screen herd_status)
add_subdirectory(monitor/web)
primeherd_library(herd_runner runner herd_client herd_command)
primeherd_library(herd_lists lists herd_runner)
set_source_files_properties(lists/prime_printer.cpp PROPERTIES COMPILE_OPTIONS -O2)

primeherd_library(herd_terminal cli/terminal herd_runner)
primeherd_library(herd_question_commands cli/questions herd_terminal herd_question_registry herd_lists)
primeherd_library(herd_commands cli/herd herd_terminal herd_question_registry herd_ledger herd_import herd_screen herd_web)
file(GLOB program_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(primeherd ${program_sources})
target_link_libraries(primeherd PRIVATE herd_question_commands herd_commands)
primeherd_folder(primeherd cli)
install(TARGETS primeherd COMPONENT coordinator)
