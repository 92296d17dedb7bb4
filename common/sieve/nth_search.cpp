#include "common/sieve/nth_search.hpp"

#include <algorithm>
#include <cmath>

#include "common/numbers/logarithmic_integral.hpp"

namespace primeherd {

u128 estimate_nth(KnownPi known, u128 rank) {
  const u128 x = std::max<u128>(known.x, 2);
  const auto height = static_cast<long double>(x);
  const auto missing = static_cast<long double>(static_cast<i128>(rank - known.pi));
  // Close by, li's rounding error is larger than the curve's bend, and the height has too few digits.
  const i128 estimate = std::abs(missing) < height * 1e-9L
                            ? static_cast<i128>(x) + static_cast<i128>(missing * std::log(height))
                            : static_cast<i128>(std::min(inverse_li(li(height) + missing), 2e24L));
  return static_cast<u128>(std::clamp<i128>(estimate, 0, kMaxNumber));
}

std::optional<u128> walk_to_nth(KnownPi known, u128 rank, SieveOptions options) {
  Sieve sieve(options);
  for (KnownPi at = known;;) {
    const bool upwards = at.pi < rank;
    const auto gap = static_cast<u128>(1.1 * std::log(static_cast<double>(at.x) + 1e6));
    const u128 width = (at.primes_to(rank) + 20) * gap;
    const Interval window = upwards ? Interval{at.x + 1, std::min(at.x + width, kMaxNumber) + 1}
                                    : Interval{at.x + 1 - std::min(width, at.x + 1), at.x + 1};
    if (window.empty()) return std::nullopt;
    const std::vector<u128> primes = sieve.primes(window);
    const u128 below = upwards ? at.pi : at.pi - primes.size();
    if (rank > below && rank - below <= primes.size())
      return primes[static_cast<std::size_t>(rank - below - 1)];
    if (!upwards && window.begin == 0) return std::nullopt;
    at = upwards ? KnownPi{window.end - 1, at.pi + primes.size()} : KnownPi{window.begin - 1, below};
  }
}

std::optional<u128> hop_to_nth(KnownPi known, u128 rank, SieveOptions options,
                               const std::function<u128(Interval)>& count_primes) {
  KnownPi at = known;
  while (at.primes_to(rank) > kMostWalkedPrimes) {
    const u128 next = estimate_nth(at, rank);
    if (next == at.x) return std::nullopt;
    const u128 primes = count_primes(Interval::closed(std::min(at.x, next) + 1, std::max(at.x, next)));
    at = {next, next > at.x ? at.pi + primes : at.pi - primes};
  }
  return walk_to_nth(at, rank, options);
}

}  // namespace primeherd
