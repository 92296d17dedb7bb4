#include "common/numbers/logarithmic_integral.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace primeherd {
namespace {

/// From here on |π(x) − li(x)| < √x ln x / 8π. Schoenfeld derived it from the Riemann hypothesis; Büthe
/// proved it outright up to 1.4e25.
constexpr unsigned kSchoenfeldStart = 2657;

/// Covers the rounding in li(x) and in the bound. Each series adds under 150 positive terms and magnifies
/// the error of ln x at most 56 times, which stays below this even where long double is a plain double.
constexpr long double kRelativeSlack = 1e-13L;

constexpr long double kEightPi = 8 * std::numbers::pi_v<long double>;

/// From this ln x on, 40 terms of the asymptotic series are within 1e-19 of li(x), relatively.
constexpr long double kAsymptoticStart = 50;
constexpr int kAsymptoticTerms = 40;

/// 1 / (n · n!) at index n.
constexpr auto kSeriesCoefficients = [] {
  std::array<long double, 144> coefficients{};
  long double factorial = 1;
  for (unsigned n = 1; n < coefficients.size(); ++n) {
    factorial *= n;
    coefficients[n] = 1 / (n * factorial);
  }
  return coefficients;
}();

constexpr auto kSmallPi = [] {
  std::array<std::uint16_t, kSchoenfeldStart> pi{};
  std::array<bool, kSchoenfeldStart> composite{};
  for (unsigned n = 2; n < kSchoenfeldStart; ++n) {
    pi[n] = static_cast<std::uint16_t>(pi[n - 1] + (composite[n] ? 0 : 1));
    for (unsigned multiple = n * n; multiple < kSchoenfeldStart; multiple += n) composite[multiple] = true;
  }
  return pi;
}();

long double li_given_log(long double x, long double log_x) {
  if (log_x >= kAsymptoticStart) {  // x / ln x · Σ n! / (ln x)^n
    const long double inverse = 1 / log_x;
    long double sum = 1;
    for (int n = kAsymptoticTerms; n > 0; --n) sum = 1 + sum * (n * inverse);
    return x * inverse * sum;
  }
  // γ + ln ln x + Σ (ln x)^n / (n · n!). The terms peak at n = ln x and fall off like a Poisson tail.
  const auto rough_log = static_cast<double>(log_x);
  const auto terms = static_cast<std::size_t>(rough_log + 10 * std::sqrt(rough_log) + 20);
  long double sum = 0;
  for (std::size_t n = terms; n > 0; --n) sum = (sum + kSeriesCoefficients[n]) * log_x;
  return std::numbers::egamma_v<long double> + std::log(log_x) + sum;
}

}  // namespace

long double li(long double x) { return li_given_log(x, std::log(x)); }

long double inverse_li(long double y) {
  if (y <= li(2)) return 2;
  // li is concave, so after the first step Newton's method climbs to the root from below.
  long double x = std::max(2.0L, y * std::log(y));
  for (int round = 0; round < 64; ++round) {
    const long double step = (y - li(x)) * std::log(x);
    x = std::max(2.0L, x + step);
    if (std::abs(step) <= x * 1e-12L) break;  // convergence is quadratic: the next step would be noise
  }
  return x;
}

PiBounds pi_bounds(u128 x) {
  if (x < kSchoenfeldStart) {
    const u128 exact = kSmallPi[static_cast<std::size_t>(x)];
    return {exact, exact};
  }
  const auto real = static_cast<long double>(x);
  const long double log_x = std::log(real);
  const long double centre = li_given_log(real, log_x);
  const long double radius = std::sqrt(real) * log_x / kEightPi + centre * kRelativeSlack;
  return {static_cast<u128>(centre - radius) + 1, static_cast<u128>(centre + radius)};
}

}  // namespace primeherd
