#include "common/tasks/sieve/plausibility.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/numbers/logarithmic_integral.hpp"

namespace primeherd {
namespace {

u128 members_of_class(Interval interval, unsigned modulus, unsigned residue) {
  const auto below = [&](u128 end) { return (end + modulus - 1 - residue) / modulus; };
  return below(interval.end) - below(interval.begin);
}

/// Montgomery and Vaughan's form of Brun–Titchmarsh, for one class modulo 120.
u128 most_primes_in_a_class(Interval interval) {
  const auto width = static_cast<double>(interval.width());
  if (width <= 2 * kClassModulus) return interval.width();
  return static_cast<u128>(2.001 * width / (kClassCount * std::log(width / kClassModulus))) + 1;
}

bool within_schoenfeld(Interval interval, u128 primes) {
  const PiBounds before = pi_bounds(std::max<u128>(interval.begin, 1) - 1);
  const PiBounds after = pi_bounds(interval.end - 1);
  return primes + before.least <= after.most && primes + before.most >= after.least;
}

std::optional<std::string> why_rows_impossible(Interval interval, const std::optional<Grid>& rows,
                                               const Counts& counts) {
  if (!rows) return counts.cells.empty() ? std::nullopt : std::optional("it has rows that nobody asked for");
  const Grid& grid = *rows;
  const std::vector<unsigned> residues = coprime_residues(grid.modulus);
  const std::size_t columns = residues.size() + 1;
  if (counts.cells.size() != grid.rows_in(interval) * columns) return "it has the wrong number of rows";

  std::vector<u128> sums(columns);
  for (std::size_t cell = 0; cell < counts.cells.size(); ++cell) {
    if (counts.cells[cell] > grid.step) return "a row has more primes than integers";
    sums[cell % columns] += counts.cells[cell];
  }
  for (std::size_t i = 0; i < residues.size(); ++i) {
    const u128 in_rows = sums[i] + small_primes_in(interval, grid.modulus, residues[i]);
    if (in_rows != primes_in_class(interval, counts.tally, grid.modulus, residues[i])) {
      return "its rows do not add up to its classes";
    }
  }
  if (sums.back() != counts.tally.twins) return "its rows do not add up to its twins";
  return std::nullopt;
}

}  // namespace

std::optional<std::string> why_impossible(Interval interval, const std::optional<Grid>& grid,
                                          const Counts& counts) {
  static const std::vector<unsigned> residues = coprime_residues(kClassModulus);
  const Tally& tally = counts.tally;
  if (implied_lambda(interval, tally) != tally.lambda) return "its classes do not add up to its Λ";

  const u128 most = most_primes_in_a_class(interval);
  u128 most_twins = small_primes_in(interval);
  for (std::size_t i = 0; i < kClassCount; ++i) {
    if (tally.classes[i] > std::min(most, members_of_class(interval, kClassModulus, residues[i]))) {
      return "a class has more primes than is possible";
    }
    if (std::gcd(residues[i] + 2, kClassModulus) == 1) most_twins += tally.classes[i];
  }
  if (tally.twins > most_twins) return "it has more twins than its classes allow";
  if (!within_schoenfeld(interval, primes_in(interval, tally)))
    return "its count is outside Schoenfeld's bound";
  return why_rows_impossible(interval, grid, counts);
}

}  // namespace primeherd
