primeherd_library(herd_tasks . herd_sieve herd_crypto herd_system)

# A folder for each kind of task. Only the registry knows them all.
primeherd_library(herd_sieve_tasks sieve herd_tasks herd_proto)
primeherd_library(herd_combinatorial_tasks combinatorial herd_tasks herd_combinatorial herd_proto)
primeherd_library(herd_tuplet_tasks tuplets herd_tasks herd_tuplets herd_proto)
primeherd_library(herd_gap_tasks gaps herd_tasks herd_gaps herd_proto)
primeherd_library(herd_task_registry registry herd_sieve_tasks herd_combinatorial_tasks herd_tuplet_tasks herd_gap_tasks)
