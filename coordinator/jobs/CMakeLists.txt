primeherd_library(herd_jobs . herd_checkpoints)

# A folder for each kind of job. Only the registry knows them all.
primeherd_library(herd_combinatorial_jobs combinatorial herd_jobs)
primeherd_library(herd_sieve_jobs sieve herd_combinatorial_jobs) # whose counts audit it
primeherd_library(herd_job_registry registry herd_sieve_jobs herd_combinatorial_jobs)
