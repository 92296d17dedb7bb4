#pragma once
// A world's results, held against the truth.

#include "coordinator/jobs/sieve/findings.hpp"
#include "tests/simulation/harness/world.hpp"

namespace primeherd::simulation {

/// The integer that a finished job would print, if it has one, and the one that it should.
std::optional<u128> answer_of(const World& world, JobId id);
u128 true_answer(const Job& job);

/// Whether the task was settled with the true output: a sieve's classes, twins and rows too.
bool is_right(const Books::TaskEntry& settled, const JobKind& kind);
/// Whether the job is done, with every task right.
bool is_all_right(const World& world, JobId id);

/// Whether anyone is suspended who has not lied and shares no untrusted invite with a liar.
bool blames_the_innocent(const World& world);

/// A sieve job as it is stored now.
struct SieveView {
  SieveView(const World& world, JobId id)
      : state(world.job(id).details), findings{world.books(), world.job(id), state} {}
  SieveView(const SieveView&) = delete;
  SieveView& operator=(const SieveView&) = delete;

  const SieveState state;
  const SieveFindings findings;
};

inline Interval audited_span(const World& world, JobId id) {
  return SieveView(world, id).findings.audited_span();
}

inline Order order_for(const SieveQuestion& question, std::optional<u128> base, u128 task_size,
                       Verify verify = Verify::automatic) {
  Order order = sieve_order(question, base);
  order.verify = verify;
  order.task_size = task_size;
  return order;
}

inline Order count_order(u128 first, u128 width, u128 task_size, Verify verify = Verify::automatic) {
  return order_for({SieveQuestion::Kind::count, first, first + width - 1}, std::nullopt, task_size, verify);
}

inline Order pi_order(u128 height, u128 base, u128 task_size, Verify verify = Verify::automatic) {
  return order_for({SieveQuestion::Kind::pi, 0, height}, base, task_size, verify);
}

inline Order table_order(u128 first, u128 last, u128 step, u128 task_size,
                         Verify verify = Verify::automatic) {
  return order_for({SieveQuestion::Kind::table, first, last, step}, std::nullopt, task_size, verify);
}

/// Both are cut by terms, however small.
Order combinatorial_order(u128 x, bool double_check = false, Verify verify = Verify::automatic);
Order nth_order(u128 rank, Verify verify = Verify::automatic);

/// No built-in checkpoint lies in the 2,000,000 integers from here.
inline constexpr u128 kOpenCountry = 2'100'001;

}  // namespace primeherd::simulation
