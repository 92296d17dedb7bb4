#include "tests/simulation/harness/oracle.hpp"

#include <algorithm>

#include "coordinator/rules/findings.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {

std::optional<u128> answer_of(const World& world, JobId id) {
  const Job job = world.books().job(id).value();
  if (job.state != Job::State::done) return std::nullopt;
  const auto footing = footing_of(world.books(), job);
  return answer_of(job.question, job.range(), job.total, footing ? std::optional(footing->pi) : std::nullopt);
}

u128 true_answer(const Question& question) {
  const auto primes_between = [](u128 first, u128 last) {
    return true_pi(last) - (first == 0 ? 0 : true_pi(first - 1));
  };
  if (question.kind != Question::Kind::lambda) return primes_between(question.first, question.last);
  return 2 * (question.last - question.first + 1) -
         primes_between(6 * question.first - 1, 6 * question.last + 1);
}

bool is_right(const Job& job, const Task& settled) {
  return settled.digest == digest_of(true_counts({settled.interval, job.work.grid}));
}

bool is_all_right(const World& world, JobId id) {
  const Books::JobEntry& entry = world.books().entry(id);
  const auto holds = [&entry](const auto& task) { return is_right(entry.job, task.second.task); };
  return entry.job.state == Job::State::done && std::all_of(entry.tasks.begin(), entry.tasks.end(), holds);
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
