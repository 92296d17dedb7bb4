#pragma once
// Forecasts of time and memory. Times are in seconds of one reference core, like those of `sieve_seconds`.

#include "common/combinatorial/terms.hpp"

namespace primeherd::combinatorial {

/// The times of one count. Making one takes a fraction of a millisecond, and asking it about a microsecond.
/// It is a pure function of the parameters, and may be copied and shared between threads.
class CostModel {
 public:
  explicit CostModel(const Parameters& parameters);

  /// The time for an interval within the term's extent, without start-up or tables. It is never negative, and
  /// the times of neighbouring intervals add up.
  [[nodiscard]] double seconds(Term term, Interval interval) const;

  /// Where a task from `begin` ends if it is to take this long: above `begin`, and at most the extent's end.
  /// `begin` lies in the extent.
  [[nodiscard]] u128 cut(Term term, u128 begin, double seconds) const;

  /// What a task that begins here spends before its first leaf, even if the tables are ready.
  [[nodiscard]] double startup_seconds(Term term, u128 begin) const;

  /// The time to build the tables that the term needs. A Counter with `memory_bytes` for the term spends it
  /// once; one with less spends up to this much in every task.
  [[nodiscard]] double table_seconds(Term term) const;

  /// The whole count in one call of `pi`, tables included.
  [[nodiscard]] double total_seconds() const;

 private:
  /// The time from the beginning of a term's extent to `at`. Between two knots it is linear.
  struct Knot {
    std::uint64_t at;
    double seconds;
  };

  [[nodiscard]] double seconds_before(Term term, u128 at) const;

  Parameters parameters_;
  std::array<std::vector<Knot>, kTerms.size()> knots_;
};

/// The budget with which a Counter runs any task of the term at full speed: on this many threads, and with
/// its tables kept whole between tasks.
std::uint64_t memory_bytes(const Parameters& parameters, Term term, unsigned threads);

/// The least budget with which a Counter accepts any task of the term. Below `memory_bytes` it uses fewer
/// threads, or builds its tables piece by piece in every task.
std::uint64_t least_memory_bytes(const Parameters& parameters, Term term);

}  // namespace primeherd::combinatorial
