#pragma once
// The terms by class as plain sums, with none of the kernel's code.

#include <map>

#include "common/combinatorial/classes/counter.hpp"
#include "tests/unit/combinatorial/reference.hpp"

namespace primeherd::test {

/// A number for each residue modulo 120.
struct Residues : std::array<i128, 120> {
  Residues() : std::array<i128, 120>{} {}
  /// f(n), which is 0 if n is not prime to 120.
  static Residues of(u128 n);

  Residues& operator+=(const Residues& other);
  friend Residues operator+(Residues left, const Residues& right) { return left += right; }
  friend Residues operator-(const Residues& left, const Residues& right) { return left + -1 * right; }
  friend Residues operator*(i128 factor, Residues value) {
    for (i128& count : value) count *= factor;
    return value;
  }
  Residues operator*(const Residues& other) const;
};

struct ClassOracle {
  /// Only its primes are used.
  Oracle plain;
  /// F(n), and φ(n, b) for a b from 3 on.
  std::function<Residues(u64 n)> primes_up_to;
  std::function<Residues(u64 n, u64 b)> phi;
};

/// From a sieve of Eratosthenes, for numbers up to the limit.
ClassOracle sieved_class_oracle(u64 limit);

/// φ(n, b) by inclusion and exclusion, over the primes of this list, which begins with 2.
Residues plain_phi(u128 n, u64 b, const std::vector<u64>& primes);

Residues plain_class_sum(const Task& task, const ClassOracle& oracle);

/// The numbers of the residues that are prime to 120, in words that can be compared.
std::string decimals(const Residues& value);
std::string decimals(const combinatorial::classes::Totals& value);

}  // namespace primeherd::test
