#pragma once

#include <functional>

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/memory.hpp"
#include "common/combinatorial/table.hpp"

namespace primeherd::combinatorial {

/// A part of a task's window that one thread sieves from end to end.
struct Chunk {
  Range range;
  /// The slice that holds it.
  std::size_t slice = 0;
};

/// The tables for the m of one range. Those that the term does not use may be empty.
struct Block {
  Range range;
  PrimeTable primes;
  RoughTable rough;
};

/// What the terms of one count work with: its tables, its threads and its budget. The parameters are those
/// of an x from kLeastFormulaX on. Functions that compute throw sieve::Stopped when the meter says so.
class Workspace {
 public:
  Workspace(const Parameters& parameters, unsigned threads, u64 memory_bytes);

  /// The time that `compute` will spend on tables for this term.
  [[nodiscard]] double table_seconds(Term term) const;

  /// The sums of a term over consecutive slices. The budget must be at least the term's least.
  Sums compute(Term term, const std::vector<Range>& slices, Meter& meter);

  /// π(x), from every term.
  u128 count(Meter& meter);

  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const CostModel& costs() const { return costs_; }
  [[nodiscard]] const SmallPrimes& small_primes() const { return small_primes_; }

  // The rest is for the terms, during `compute`.

  [[nodiscard]] Team team() const { return {plan_.threads, *meter_}; }

  /// Visits, in ascending order, blocks that cover the m of a range; at least one, even if the range is
  /// empty. They are the kept tables if those fit the budget, and otherwise are built for the visit. A term
  /// makes one pass over its window for each.
  void for_each_block(Range needed, const std::function<void(const Block&)>& visit);

  /// Cuts the part of the slices that is below `end` into chunks of about equal time.
  [[nodiscard]] std::vector<Chunk> chunks(const std::vector<Range>& slices, u64 end) const;

  /// π(n), and π at each of many points. Neither may be called during a visit, or while threads hold memory.
  u64 pi(u64 n);
  std::vector<u64> pi_at(const std::vector<u64>& points);

 private:
  /// How the current task uses the budget.
  struct Plan {
    Term term = Term::kPhi0;
    unsigned threads = 1;
    /// Whether the term's tables are kept whole. If not, each block has `block_bytes`.
    bool whole = false;
    u64 block_bytes = 0;
  };

  [[nodiscard]] Plan plan_for(Term term) const;
  void keep_tables(TableSet tables);
  void build(Block& block, TableSet tables);
  [[nodiscard]] std::optional<u64> pi_from_tables(u64 n) const;

  Parameters parameters_;
  unsigned threads_;
  u64 memory_bytes_;
  CostModel costs_;
  SmallPrimes small_primes_;
  /// The whole tables, of which `kept_` says which are complete.
  std::vector<Block> blocks_;
  TableSet kept_;
  Plan plan_;
  /// The budget of a smaller count that the current task needs.
  u64 spare_bytes_ = 0;
  Meter* meter_ = nullptr;
};

/// The terms. Each takes consecutive slices, and leaves `Sums::total` to its caller.
Sums sum_phi0(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_sigma(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_b(Workspace& workspace, const std::vector<Range>& slices);
Sums sum_d(Workspace& workspace, const std::vector<Range>& slices);

/// The range that consecutive slices cover.
inline Range whole_of(const std::vector<Range>& slices) { return {slices.front().begin, slices.back().end}; }

/// Up to here `Workspace::pi` sieves, which is quicker than a count.
inline constexpr u64 kLeastCountedPi = 10'000'000;

/// The time for each number of D's sieve, where it strikes the primes up to this one.
double strike_seconds(double last_prime);

/// About the time of `Workspace::pi`.
double pi_seconds(double n);

/// Σ and the reflection ask `pi_at` for at most this many points at once.
inline constexpr std::size_t kMaxPoints = 1 << 16;

}  // namespace primeherd::combinatorial
