#include "coordinator/jobs/combinatorial/audit_counts.hpp"

#include <fmt/format.h>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"

namespace primeherd {
namespace {

u128 last_below(u128 position) { return std::max<u128>(position, 1) - 1; }

}  // namespace

u128 AuditCounts::position_of(const Job& subjob) { return CountJob(subjob.details, nullptr).x() + 1; }

// The key is stored.
std::string AuditCounts::key_of(u128 position) const {
  return fmt::format("audit {} at {}", to_string(job_.id), to_string(position));
}

Seconds AuditCounts::cost(u128 position, Seconds overhead) const {
  if (policy_.point_cost) return *policy_.point_cost;
  const auto cost = count_cost(last_below(position), control_.local_memory(job_).value_or(kReferenceMemory));
  return cost.value_or(Seconds{1e300}) + overhead;
}

Seconds AuditCounts::budget(const Work& audited) const {
  return std::max(policy_.share * control_.cost(audited), policy_.least_budget);
}

std::optional<u128> AuditCounts::primes_below(u128 position) {
  if (const auto id = control_.records().job_with_key(key_of(position))) {
    const Job& subjob = control_.job(*id);
    if (subjob.state != Job::State::done) return std::nullopt;
    return CountJob(subjob.details, nullptr).pi(subjob);
  }
  // Its parameters must suit the machine that computes it, so it waits until that is there.
  if (const auto memory = control_.local_memory(job_)) {
    const u128 x = last_below(position);
    control_.submit(
        {.key = key_of(position),
         .kind = CountJob::kName,
         .details = CountJob::for_audit(x, std::max(*memory, combinatorial::least_memory_bytes(x)),
                                        policy_.longest_uncut_count),
         .local = job_.local,
         .parent = job_.id});
  }
  return std::nullopt;
}

bool AuditCounts::doubt(u128 position, const std::string& why) {
  const auto id = control_.records().job_with_key(key_of(position));
  return id && control_.kind(*id).doubt(control_, control_.job(*id), why);
}

void search_or_fail(JobControl& control, const Job& job, const std::string& why) {
  if (!control.search_for_fault(job.id, why))
    control.fail(job.id, why + ", though every task was computed twice");
}

}  // namespace primeherd
