#pragma once
// The primes up to x in each class modulo 120, without sieving them. The parameters, the terms, their extents
// and their tasks are those of the plain count; docs/counting.md has the formula.

#include "common/combinatorial/classes/classes.hpp"
#include "common/combinatorial/counter.hpp"

namespace primeherd::combinatorial::classes {

/// As `Sums`, by class.
struct ClassSums {
  Totals total;
  std::vector<Totals> slices;
  /// Digests, of the primes below a point for kB and kHighAC, and of φ there for kD. Otherwise 0.
  std::uint64_t state_at_begin = 0;
  std::uint64_t state_at_end = 0;

  bool operator==(const ClassSums&) const = default;
};

/// Nothing if stopped. Throws InputError if the task is invalid, or if the budget is below
/// `least_memory_bytes` for its term. The result does not depend on the options or the CPU.
std::optional<ClassSums> compute(const Task& task, const Options& options, Progress& progress);

/// The primes from 7 to x, from the total of each term over its whole extent, indexed by the value of Term.
Totals combine(const std::array<Totals, kTerms.size()>& totals);

/// The same in one call, with the parameters that `choose_parameters` gives. Nothing if stopped. Throws
/// InputError if x > kMaxX, or if the budget is too small: it then says how much is needed.
std::optional<Totals> count(u128 x, const Options& options, Progress& progress,
                            Variant variant = Variant::kFirst);

/// The least budget for any task of the term.
std::uint64_t least_memory_bytes(const Parameters& parameters, Term term);

}  // namespace primeherd::combinatorial::classes
