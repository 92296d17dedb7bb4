#pragma once

#include "tests/support/site.hpp"
#include "tests/support/slowdown.hpp"

namespace primeherd::testing {

/// A count that crosses no built-in checkpoint, so that it is cut into exactly `tasks` equal tasks.
struct Count {
  std::int64_t tasks = 1;
  std::int64_t task_size = 0;

  /// The arguments of `primeherd`, or of `primeherd submit`.
  [[nodiscard]] std::string question() const;
  /// From libprimecount.
  [[nodiscard]] std::string answer() const;
};

// Task sizes, by the time that they take on one core.
inline constexpr std::int64_t kInstant = 10'000'000 / kSlowdown;
inline constexpr std::int64_t kBrief = 100'000'000 / kSlowdown;
inline constexpr std::int64_t kAboutASecond = 10'000'000'000;  // at least: tests act while it lasts

/// A job whose first task no test outlives.
inline constexpr const char* kEndlessJob = "count 2e15 1e16 --task-size 3e13";

/// With no audit, which would mend a count that the coordinator had spoilt. Returns the job's id.
std::string submit_unchecked(const Site& site, const Count& count);

/// Waits until a worker holds a task of the job.
[[nodiscard]] bool is_under_way(const Site& site, const std::string& job);

/// The intervals that a worker has logged as computed, in order.
Words computed_by(const Process& worker);
/// Waits until the worker has computed that many tasks more.
[[nodiscard]] bool computes_more(const Process& worker, std::size_t tasks);

/// The results that wait in the home of that name.
std::vector<Path> spooled_in(const Site& site, const std::string& home);

/// kill -9, and waits for the end. Throws if it had ended by itself.
void crash(Process& process);

}  // namespace primeherd::testing
