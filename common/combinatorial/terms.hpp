#pragma once
// The terms of the count, and the tasks into which they are cut. Each term is a sum over one variable, and a
// task is the part of that sum in which the variable lies in an interval. So any cut of a term adds up, and
// a task's result depends on nothing but the task.

#include <array>
#include <string_view>
#include <vector>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/interval.hpp"

namespace primeherd::combinatorial {

/// The values are stored and sent, so they never change.
enum class Term : std::uint8_t {
  kPhi0 = 0,    ///< Φ0, cut by m.
  kSigma = 1,   ///< Σ, cut by p. Its closed forms belong to the task that holds 0.
  kLowAC = 2,   ///< The leaves of A and C whose point is below y, cut by p.
  kHighAC = 3,  ///< The other leaves of A and C, cut by their point u.
  kB = 4,       ///< B, cut by the point x/p. Its sums are positive, and `combine` subtracts them.
  kD = 5,       ///< D, cut by the point u.
};

inline constexpr std::array kTerms{Term::kPhi0,   Term::kSigma, Term::kLowAC,
                                   Term::kHighAC, Term::kB,     Term::kD};

/// For files and JSON: "phi0", "sigma", "ac_low", "ac_high", "b", "d".
std::string_view name(Term term);
std::optional<Term> term_named(std::string_view name);
/// For people: "Φ0", "Σ", "A+C below y", "A+C from y", "B", "D".
std::string_view title(Term term);

/// All values of the term's variable. It ends below 2^63, and is empty only below kLeastFormulaX.
Interval extent(const Parameters& parameters, Term term);

struct Task {
  Parameters parameters;
  Term term = Term::kPhi0;
  /// Not empty, and within the term's extent.
  Interval interval;

  bool operator==(const Task&) const = default;
};

/// Why the task cannot be computed, or nothing if it can. Safe and quick for any values, also of `term`.
std::optional<std::string> why_invalid(const Task& task);

inline constexpr std::size_t kMaxSlices = 16;

/// Cuts an interval into kMaxSlices of nearly equal width, or into single numbers if it has fewer. Ascending.
std::vector<Interval> slices(Interval interval);

struct Sums {
  /// The task's value.
  i128 total = 0;
  /// For each of `slices(task.interval)`, the value that it has as a task of its own. They add up to `total`.
  std::vector<i128> slices;
  /// Where one task of a term ends and the next begins, their states are equal. The first is computed from
  /// nothing and the second by sieving on from it, so a fault in either shows. For kB and kHighAC the state
  /// at n is π(n − 1), for kD it is a digest of φ(n − 1, b) over the b still in use, and otherwise it is 0.
  std::uint64_t state_at_begin = 0;
  std::uint64_t state_at_end = 0;

  bool operator==(const Sums&) const = default;
};

/// The total of each term over its whole extent, indexed by the value of Term.
using TermTotals = std::array<i128, kTerms.size()>;

/// π(x), if the totals are right. Wrong totals may give any value, but never overflow.
i128 combine(const TermTotals& totals);

/// Why these cannot be the sums of this valid task, or nothing if they may be. It never refuses true sums,
/// is safe for any values, and takes well under a millisecond. Sums that pass are below 2^120 in size.
std::optional<std::string> why_impossible(const Task& task, const Sums& sums);

/// Why `count` cannot be π(x), by proven bounds, or nothing if it may be. For x <= kMaxX.
std::optional<std::string> why_impossible(u128 x, i128 count);

}  // namespace primeherd::combinatorial
