#include "coordinator/jobs/registry/herd.hpp"

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/sieve_job.hpp"

namespace primeherd {

Herd::Herd(CheckpointRecords& records, Policy policy, AuditPolicy audit,
           std::function<std::uint64_t()> random, Moment now)
    : services_{records, audit, SieveJob::listener()},
      scheduler_(
          records, std::move(policy), [this](const Order& order) { return make_job_kind(order, &services_); },
          std::move(random), now) {}

}  // namespace primeherd
