#pragma once
// The values of a count by residue class. f(n) is 1 in the class of n modulo 120, and 0 in the others.
// Multiplying two values multiplies their classes, so f(m·n) = f(m)·f(n), which is all that Gourdon's formula
// needs.

#include <array>

#include "common/combinatorial/bitmap.hpp"
#include "common/numbers/tally.hpp"

namespace primeherd::combinatorial::classes {

/// A class is its place among the residues that are prime to 120, which is also its bit in a word of a
/// bitmap.
using Class = u8;
static_assert(kClassModulus == kWordSpan && kClassCount == 32);

constexpr u32 residue_of(Class of) { return of / 8U * kByteSpan + kResidues[of % 8U]; }

/// For each class c and each residue r that is prime to 120, the class of c·r.
inline constexpr auto kTimesResidue = [] {
  std::array<std::array<Class, kWordSpan>, kClassCount> table{};
  for (Class left = 0; left < kClassCount; ++left) {
    for (Class right = 0; right < kClassCount; ++right) {
      const u32 product = residue_of(left) * residue_of(right) % kWordSpan;
      table[left][residue_of(right)] = static_cast<Class>(product * 8 / kByteSpan);
    }
  }
  return table;
}();

/// For an n that is prime to 120.
constexpr Class class_of(u64 n) { return kTimesResidue[0][n % kWordSpan]; }

inline constexpr auto kTimes = [] {
  std::array<std::array<Class, kClassCount>, kClassCount> table{};
  for (Class left = 0; left < kClassCount; ++left) {
    for (Class right = 0; right < kClassCount; ++right)
      table[left][right] = kTimesResidue[left][residue_of(right)];
  }
  return table;
}();

/// A number for each class.
template <typename Number>
struct ByClass : std::array<Number, kClassCount> {
  ByClass() : std::array<Number, kClassCount>{} {}

  /// f of any number of the class.
  static ByClass unit(Class of) {
    ByClass value;
    value[of] = 1;
    return value;
  }

  template <typename Other>
  ByClass& operator+=(const ByClass<Other>& other) {
    for (std::size_t i = 0; i < kClassCount; ++i) (*this)[i] += static_cast<Number>(other[i]);
    return *this;
  }
  ByClass& operator-=(const ByClass& other) {
    for (std::size_t i = 0; i < kClassCount; ++i) (*this)[i] -= other[i];
    return *this;
  }
  friend ByClass operator+(ByClass left, const ByClass& right) { return left += right; }
  friend ByClass operator-(ByClass left, const ByClass& right) { return left -= right; }

  /// Adds factor·f(n)·value, for an n of this class.
  template <typename Factor, typename Other>
  void add_times(Factor factor, Class of, const ByClass<Other>& value) {
    for (std::size_t i = 0; i < kClassCount; ++i) (*this)[kTimes[of][i]] += Number{factor} * value[i];
  }

  /// Adds left·right. It is quickest if `left` is mostly 0.
  template <typename Left, typename Right>
  void add_product(const ByClass<Left>& left, const ByClass<Right>& right) {
    for (Class of = 0; of < kClassCount; ++of) {
      if (left[of] != 0) add_times(left[of], of, right);
    }
  }
};

/// Of primes, of survivors or of leaves, up to a point.
using Counts = ByClass<i64>;
/// Sums of those.
using Totals = ByClass<i128>;

inline Totals operator*(const Counts& left, const Counts& right) {
  Totals product;
  product.add_product(left, right);
  return product;
}

}  // namespace primeherd::combinatorial::classes
