#include "common/numbers/tally.hpp"

#include <numeric>

#include "common/numbers/lasting.hpp"

namespace primeherd {
namespace {

u128 candidates_below(u128 end) {
  if (end <= 5) return 0;
  return end / 6 + (end - 2) / 6;  // the c with 6c-1 < end, and those with 6c+1 < end
}

}  // namespace

std::vector<unsigned> coprime_residues(unsigned modulus) {
  std::vector<unsigned> residues;
  for (unsigned residue = 0; residue < modulus; ++residue) {
    if (std::gcd(residue, modulus) == 1) residues.push_back(residue);
  }
  return residues;
}

Tally& Tally::operator+=(const Tally& other) {
  lambda += other.lambda;
  twins += other.twins;
  for (std::size_t i = 0; i < kClassCount; ++i) classes[i] += other.classes[i];
  return *this;
}

Tally& Tally::operator-=(const Tally& other) {
  lambda -= other.lambda;
  twins -= other.twins;
  for (std::size_t i = 0; i < kClassCount; ++i) classes[i] -= other.classes[i];
  return *this;
}

std::size_t Grid::columns() const { return coprime_residues(modulus).size() + 1; }

u128 candidates_in(Interval interval) {
  return interval.empty() ? 0 : candidates_below(interval.end) - candidates_below(interval.begin);
}

unsigned small_primes_in(Interval interval, unsigned modulus, unsigned residue) {
  unsigned count = 0;
  for (const unsigned prime : {2U, 3U, 5U}) {
    if (interval.contains(prime) && prime % modulus == residue) ++count;
  }
  return count;
}

std::optional<u128> implied_lambda(Interval interval, const Tally& tally) {
  u128 composites = candidates_in(interval) - (interval.contains(5) ? 1 : 0);
  for (const u128 primes : tally.classes) {
    if (primes > composites) return std::nullopt;
    composites -= primes;
  }
  return composites;
}

u128 primes_in(Interval interval, const Tally& tally) {
  return candidates_in(interval) - tally.lambda + (interval.contains(2) ? 1 : 0) +
         (interval.contains(3) ? 1 : 0);
}

u128 primes_in_class(Interval interval, const Tally& tally, unsigned modulus, unsigned residue) {
  static const auto& residues = *lasting(coprime_residues(kClassModulus));
  u128 count = small_primes_in(interval, modulus, residue);
  for (std::size_t i = 0; i < kClassCount; ++i) {
    if (residues[i] % modulus == residue) count += tally.classes[i];
  }
  return count;
}

}  // namespace primeherd
