#include "coordinator/rules/policy.hpp"

#include <cmath>

namespace primeherd {

Seconds primecount_cost(u128 x) {
  // A fit to libprimecount 7.6 from 1e12 to 1e18. Its x^(2/3) / log² x is nearly this power there, and
  // steeper beyond, where it also turns to 128-bit arithmetic.
  constexpr double kStartUp = 0.012;
  const auto height = static_cast<double>(x);
  return Seconds{kStartUp + 1.6 * std::pow(height / 1e15, height < 1e18 ? 0.6 : 0.62)};
}

}  // namespace primeherd
