#pragma once

#include <functional>

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/counter.hpp"
#include "common/combinatorial/memory.hpp"
#include "common/combinatorial/prime_table.hpp"
#include "common/combinatorial/small_primes.hpp"

namespace primeherd::combinatorial {

/// A part of a task's window that one thread sieves from end to end.
struct Chunk {
  Range range;
  /// The slice that holds it.
  std::size_t slice = 0;
};

/// What a task is busy with.
enum class Phase : u8 { kStart, kTables, kLeaves };

/// For timing a sample of a task that is too long to be timed whole.
struct Probe {
  std::function<void(Phase)> on_phase;
  /// The next two leave the sums meaningless. The task takes φ and π to be 0 at its beginning.
  bool skips_start = false;
  /// A task of kLowAC skips the leaves whose points are elsewhere.
  Range low_points{0, kBeyond};
};

/// What the terms of one count work with: its small primes, its threads and its budget. The parameters are
/// those of an x from kLeastFormulaX on. Functions that compute throw sieve::Stopped when the meter says so.
class Workspace {
 public:
  Workspace(const Parameters& parameters, const Options& options);

  /// The sums of a term over consecutive slices. The budget must be at least the term's least.
  Sums compute(Term term, const std::vector<Range>& slices, Meter& meter, const Probe& probe = {});

  /// Turns to a task, whose term is then summed by the caller. `more` is what that holds beyond a plain task.
  void begin(Term term, Meter& meter, const Probe& probe, const WorkingMemory& more = {});

  /// π(x), from every term.
  u128 count(Meter& meter);

  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Sizes& sizes() const { return options_.sizes; }
  [[nodiscard]] const CostModel& costs() const { return costs_; }
  [[nodiscard]] const SmallPrimes& small_primes() const { return small_primes_; }

  // The rest is for the terms, during `compute`.

  [[nodiscard]] Team team() const { return {share_.threads, *meter_}; }
  /// The memory for a block of the term's table, beside what the team holds; and that without a team.
  [[nodiscard]] u64 block_bytes() const { return share_.block_bytes; }
  [[nodiscard]] u64 spare_bytes() const { return share_.spare_bytes; }

  [[nodiscard]] const Probe& probe() const { return *probe_; }
  void enter(Phase phase) const {
    if (probe_->on_phase) probe_->on_phase(phase);
  }

  /// The segments of a span that begins at this point.
  [[nodiscard]] u64 span_segments(u64 point) const {
    return point < sizes().least_spanned_point
               ? 1
               : std::min<u64>(kSpanSegments, 2 * point / sizes().least_spanned_point);
  }

  /// Cuts the part of the slices that is within `points` into chunks of about equal time. Each chunk begins
  /// by finding the first hits of the primes up to `last_prime`.
  [[nodiscard]] std::vector<Chunk> chunks(const std::vector<Range>& slices, Range points,
                                          u64 last_prime) const;

  /// π(n), and π at each of many points. Neither may be called while a block or threads hold memory.
  u64 pi(u64 n);
  std::vector<u64> pi_at(const std::vector<u64>& points);
  /// π just below a task's or a pass's first point.
  u64 pi_before(u64 point) { return probe().skips_start ? 0 : pi(point - 1); }

  /// Sieves the primes around those of the points that are above `known`, in ascending order, and hands each
  /// segment to `visit` with the indices of its points. Where the sieve begins, or leaps, it first calls
  /// `restart(n)`: the next segment then follows n.
  void sieve_through(
      const std::vector<u64>& points, u64 known, const std::function<void(u64 n)>& restart,
      const std::function<void(const PrimeSegment&, std::span<const u32> indices)>& visit) const;

 private:
  Parameters parameters_;
  Options options_;
  CostModel costs_;
  SmallPrimes small_primes_;

  Term term_ = Term::kPhi0;
  MemoryShare share_;
  Meter* meter_ = nullptr;
  const Probe* probe_ = nullptr;
};

/// The terms. Each takes consecutive slices, and leaves `Sums::total` to its caller.
Sums sum_phi0(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_sigma(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_b(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_d(Workspace& workspace, const std::vector<Range>& slices);

inline std::vector<Range> ranges_of(const std::vector<Interval>& intervals) {
  std::vector<Range> ranges(intervals.size());
  std::ranges::transform(intervals, ranges.begin(), Range::of);
  return ranges;
}

/// The range that consecutive slices cover.
inline Range whole_of(const std::vector<Range>& slices) { return {slices.front().begin, slices.back().end}; }

/// About the time of `Workspace::pi`.
double pi_seconds(double n);

}  // namespace primeherd::combinatorial
