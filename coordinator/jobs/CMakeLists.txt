primeherd_library(herd_jobs . herd_checkpoints herd_proto)
set_source_files_properties(row_writer.cpp sieve/table_writer.cpp PROPERTIES COMPILE_OPTIONS -O2)

# A folder for each kind of job. Only the registry knows them all, and it does not pass that on.
primeherd_library(herd_combinatorial_jobs combinatorial herd_jobs)
primeherd_library(herd_sieve_jobs sieve herd_combinatorial_jobs) # whose counts audit it
primeherd_library(herd_gap_jobs gaps herd_combinatorial_jobs herd_gap_tasks) # likewise
primeherd_library(herd_tuplet_jobs tuplets herd_jobs herd_tuplet_tasks)
primeherd_library(herd_job_registry registry herd_jobs
                  PRIVATE herd_sieve_jobs herd_combinatorial_jobs herd_tuplet_jobs herd_gap_jobs)

# Each kind's questions lie in a folder under its own, because they need the runner, which needs the jobs.
primeherd_library(herd_sieve_questions sieve/questions herd_sieve_jobs herd_runner)
primeherd_library(herd_gap_questions gaps/questions herd_gap_jobs herd_runner)
primeherd_library(herd_tuplet_questions tuplets/questions herd_tuplet_jobs herd_lists)
primeherd_library(herd_question_registry registry/questions herd_runner
                  PRIVATE herd_sieve_questions herd_gap_questions herd_tuplet_questions)
