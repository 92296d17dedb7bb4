#pragma once
// Gourdon's formula gives π(x) as a sum of terms whose shape depends on a few parameters. docs/counting.md
// defines them. The total does not depend on the parameters; the time and the memory do.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "common/numbers/integer.hpp"

namespace primeherd::combinatorial {

/// The largest x whose π(x) can be counted.
inline constexpr u128 kMaxX = power(10, 30);

/// Below this the formula has little or no room for its parameters, so they are all 0 but x. Then Σ counts
/// the primes one by one and every other term has an empty extent. Callers need no special case.
inline constexpr u128 kLeastFormulaX = 1000;

struct Parameters {
  u128 x = 0;
  /// The largest prime factor of a leaf's m. x^(1/3) < y <= z.
  std::uint64_t y = 0;
  /// The largest m of a leaf. z < √x.
  std::uint64_t z = 0;
  /// Primes up to here lead the leaves of C and D; larger ones, those of A.
  std::uint64_t x_star = 0;
  /// How many of the least primes Φ0 accounts for, from 3 to 8.
  std::uint32_t k = 0;

  auto operator<=>(const Parameters&) const = default;
};

/// Why the kernel cannot use the parameters, or nothing if it can. Safe and quick for any values. Every other
/// function of this library requires parameters that pass.
std::optional<std::string> why_invalid(const Parameters& parameters);

/// The two runs of a double check differ in y, z, x* and k, wherever x is large enough to leave a choice.
enum class Variant : std::uint8_t { kFirst, kSecond };

/// The least budget that `choose_parameters` accepts for x <= kMaxX, with either variant.
std::uint64_t least_memory_bytes(u128 x);

/// The quickest parameters with which a Counter of this budget can compute every term. A smaller budget may
/// give a smaller y. Throws InputError if x > kMaxX, or if the budget is too small: it then says how much is
/// needed.
Parameters choose_parameters(u128 x, std::uint64_t memory_bytes, Variant variant = Variant::kFirst);

/// The valid parameters whose y is nearest to the wanted one, for an x from kLeastFormulaX to kMaxX.
Parameters parameters_near(u128 x, double wanted_y, Variant variant = Variant::kFirst);

}  // namespace primeherd::combinatorial
