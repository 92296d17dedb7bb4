#include "coordinator/jobs/registry/job_kinds.hpp"

#include <map>

#include "common/tasks/encoding.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/sieve/sieve_job.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd {
namespace {

template <typename Kind>
std::pair<std::string, JobKindMaker> entry_for() {
  return {Kind::kName, [](const std::string& details, const JobServices* services) {
            return std::make_unique<Kind>(details, services);
          }};
}

auto& makers() {
  static std::map<std::string, JobKindMaker> table{entry_for<SieveJob>(), entry_for<CountJob>(),
                                                   entry_for<NthJob>(), entry_for<TupletJob>(),
                                                   entry_for<GapJob>()};
  return table;
}

}  // namespace

void add_job_kind(const std::string& name, JobKindMaker maker) { makers()[name] = std::move(maker); }

std::unique_ptr<AnsweringKind> make_job_kind(const Order& order, const JobServices* services) {
  const auto found = makers().find(order.kind);
  require_form(found != makers().end(), "this version does not know that kind of job");
  return found->second(order.details, services);
}

JobReport report_of(const CheckpointRecords& records, const Job& job) {
  std::unique_ptr<AnsweringKind> kind;
  try {
    kind = make_job_kind(job);
  } catch (const Malformed& error) {
    return {.question = job.kind,
            .why_no_answer = "job " + to_string(job.id) + " cannot be read: " + error.what()};
  }
  return kind->report(&records, job);
}

}  // namespace primeherd
