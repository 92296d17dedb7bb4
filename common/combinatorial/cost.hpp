#pragma once
// Forecasts of time and memory. Times are in seconds of one reference core, like those of `sieve_seconds`.

#include "common/combinatorial/terms.hpp"

namespace primeherd::combinatorial {

/// What a task spends that a longer one would partly save.
struct Overhead {
  /// Before its first leaf; and in kLowAC, on the sieve that any one of its p would need.
  double start = 0;
  /// On listing the m of its leaves.
  double tables = 0;
  /// On sieving its points again, once for each further block of those.
  double passes = 0;

  [[nodiscard]] double total() const { return start + tables + passes; }
};

/// The times of one count. Making one takes up to a millisecond. It is a pure function of the parameters, and
/// may be copied and shared between threads.
class CostModel {
 public:
  explicit CostModel(const Parameters& parameters);

  /// The time for an interval within the term's extent, without the overhead. It is never negative, and the
  /// times of neighbouring intervals add up.
  [[nodiscard]] double seconds(Term term, Interval interval) const;

  /// Where a task from `begin` ends if it is to take this long without its overhead: above `begin`, and at
  /// most the extent's end. `begin` lies in the extent.
  [[nodiscard]] u128 cut(Term term, u128 begin, double seconds) const;

  /// Of a task on one thread. A budget below the term's least counts as that.
  [[nodiscard]] Overhead overhead(Term term, Interval interval, std::uint64_t memory_bytes) const;

  /// Its time and its overhead together.
  [[nodiscard]] double task_seconds(Term term, Interval interval, std::uint64_t memory_bytes) const {
    return seconds(term, interval) + overhead(term, interval, memory_bytes).total();
  }

  /// The nearest end of a task from `begin` beyond which a longer task saves little: its overhead is then at
  /// most about 6% of its time more than the least that the budget allows.
  [[nodiscard]] u128 efficient_end(Term term, u128 begin, std::uint64_t memory_bytes) const;

  /// The end of a task that is efficient and takes at least this long, or else the extent's.
  [[nodiscard]] u128 task_end(Term term, u128 begin, std::uint64_t memory_bytes, double least_seconds) const;

  /// The whole count in one call of `pi`.
  [[nodiscard]] double total_seconds(std::uint64_t memory_bytes) const;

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

/// The budget beyond which a Counter on this many threads gets no quicker at any task of the term.
std::uint64_t memory_bytes(const Parameters& parameters, Term term, unsigned threads);

/// The least budget with which a Counter accepts any task of the term. Below `memory_bytes` it may use fewer
/// threads, or more passes.
std::uint64_t least_memory_bytes(const Parameters& parameters, Term term);

}  // namespace primeherd::combinatorial
