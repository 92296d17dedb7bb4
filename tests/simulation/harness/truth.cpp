#include "tests/simulation/harness/truth.hpp"

#include <algorithm>
#include <primesieve.hpp>
#include <stdexcept>

#include "common/numbers/logarithmic_integral.hpp"

namespace primeherd::simulation {
namespace {

using Primes = std::vector<std::uint32_t>;

Primes::const_iterator first_prime_from(u128 n) {
  static const Primes primes = [] {
    Primes list;
    primesieve::generate_primes(static_cast<std::uint64_t>(kTableEnd) + 1000, &list);
    return list;
  }();
  if (n > kTableEnd) throw std::out_of_range("the table of primes ends below " + to_string(n));
  return std::lower_bound(primes.begin(), primes.end(), n);
}

const std::vector<unsigned> kResidues = coprime_residues(kClassModulus);

/// For each residue modulo 120 that is coprime to it, its place among the classes of a divisor of 120.
std::array<std::size_t, kClassModulus> places_modulo(unsigned modulus) {
  const std::vector<unsigned> classes = coprime_residues(modulus);
  std::array<std::size_t, kClassModulus> places{};
  for (const unsigned residue : kResidues)
    places[residue] = std::find(classes.begin(), classes.end(), residue % modulus) - classes.begin();
  return places;
}

}  // namespace

u128 true_pi(u128 x) { return static_cast<u128>(first_prime_from(x + 1) - first_prime_from(0)); }

Counts true_counts(const Work& work) {
  static const auto class_of = places_modulo(kClassModulus);
  const auto column_of = work.grid ? places_modulo(work.grid->modulus) : class_of;
  const std::size_t columns = work.grid ? work.grid->columns() : 0;
  Counts counts;
  if (work.grid) counts.cells.resize(static_cast<std::size_t>(work.grid->rows_in(work.interval)) * columns);
  const auto end = first_prime_from(work.interval.end);
  for (auto prime = first_prime_from(work.interval.begin); prime != end; ++prime) {
    const bool is_twin = prime[1] == *prime + 2;
    if (is_twin) ++counts.tally.twins;
    if (*prime > 5) ++counts.tally.classes[class_of[*prime % kClassModulus]];
    if (!work.grid) continue;
    const auto row =
        static_cast<std::size_t>(work.grid->row_of(*prime) - work.grid->row_of(work.interval.begin));
    if (is_twin) ++counts.cells[row * columns + columns - 1];
    if (*prime > 5) ++counts.cells[row * columns + column_of[*prime % kClassModulus]];
  }
  counts.tally.lambda = implied_lambda(work.interval, counts.tally).value();
  return counts;
}

Counts invented_counts(const Work& work) {
  const auto li_at = [](u128 position) { return li(std::max(static_cast<long double>(position), 2.0L)); };
  const auto primes = static_cast<u128>(li_at(work.interval.end) - li_at(work.interval.begin));
  Counts counts;
  for (std::size_t i = 0; i < kClassCount; ++i) counts.tally.classes[i] = (primes + i) / kClassCount;
  counts.tally.twins = primes / 12;
  counts.tally.lambda = implied_lambda(work.interval, counts.tally).value_or(0);
  return counts;
}

void add_primes(Counts& counts, const Work& work, std::size_t class_index, int primes) {
  counts.tally.classes[class_index] += primes;
  counts.tally.lambda -= primes;
  if (work.grid) counts.cells[places_modulo(work.grid->modulus)[kResidues[class_index]]] += primes;
}

void add_twins(Counts& counts, int twins) {
  counts.tally.twins += twins;
  if (!counts.cells.empty()) counts.cells.back() += twins;
}

}  // namespace primeherd::simulation
