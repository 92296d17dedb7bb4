#include "tests/simulation/harness/oracle.hpp"

#include <algorithm>

#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/combinatorial/nth_job.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "tests/simulation/harness/truth.hpp"
#include "tests/toy/kind/toy_kind.hpp"

namespace primeherd::simulation {

std::optional<u128> answer_of(const World& world, JobId id) {
  const auto answer = report_of(world.books(), world.books().job(id).value()).answer;
  if (!answer) return std::nullopt;
  // A negative answer wraps, here as in `true_answer`.
  return answer->starts_with('-') ? -from_decimal(answer->substr(1)).value() : from_decimal(*answer).value();
}

u128 true_answer(const Job& job) {
  if (job.kind == kToyKind) return static_cast<u128>(true_toy_answer(job));
  if (job.kind == CountJob::kName) return true_pi(CountJob(job.details, nullptr).x());
  if (job.kind == NthJob::kName) return true_nth(decode_number(job.details.substr(0, job.details.find(' '))));
  const SieveQuestion question = SieveState(job.details).question;
  const auto primes_between = [](u128 first, u128 last) {
    return true_pi(last) - (first == 0 ? 0 : true_pi(first - 1));
  };
  if (question.kind != SieveQuestion::Kind::lambda) return primes_between(question.first, question.last);
  return 2 * (question.last - question.first + 1) -
         primes_between(6 * question.first - 1, 6 * question.last + 1);
}

bool is_right(const Books::TaskEntry& settled, const JobKind& kind) {
  const Task& task = settled.task;
  return task.digest == true_output({task.interval, kind.lanes().at(task.lane).work.kind})->digest();
}

bool is_all_right(const World& world, JobId id) {
  const Books::JobEntry& entry = world.books().entry(id);
  const auto kind = make_job_kind(entry.job);
  const auto holds = [&kind](const auto& task) { return is_right(task.second, *kind); };
  return entry.job.state == Job::State::done && std::all_of(entry.tasks.begin(), entry.tasks.end(), holds);
}

Order combinatorial_order(u128 x, bool double_check, Verify verify) {
  return {"", CountJob::kName, CountJob::for_answer(x, kReferenceMemory, double_check, Seconds{0}), verify};
}

Order nth_order(u128 rank, Verify verify) {
  return {"", NthJob::kName, NthJob::from_count(rank, kReferenceMemory, Seconds{0}), verify};
}

bool blames_the_innocent(const World& world) {
  const auto& workers = world.workers();
  return std::any_of(workers.begin(), workers.end(), [&](const Worker& worker) {
    const auto is_cause = [&worker](const Worker& other) {
      return other.lies > 0 && (worker.trusted ? &other == &worker : other.volunteer == worker.volunteer);
    };
    return world.is_suspended(worker) && std::none_of(workers.begin(), workers.end(), is_cause);
  });
}

}  // namespace primeherd::simulation
