#include "common/numbers/logarithmic_integral.hpp"

#include <cmath>
#include <limits>

#include "common/numbers/parser.hpp"
#include "tests/support/catch.hpp"
#include "tests/unit/numbers/trial_division.hpp"

namespace primeherd {
namespace {

constexpr long double kTolerance = 200 * std::numeric_limits<long double>::epsilon();

struct Point {
  long double x;
  long double li;
};

/// From PARI/GP at 40 digits. 5e21 and 6e21 lie on either side of the change of series.
constexpr Point kPoints[] = {
    {2, 1.045163780117492784845L},        {10, 6.165599504787297937523L},
    {1e3L, 177.6096579901522266876L},     {1e9L, 50849234.95700179800401L},
    {1e15L, 29844571475287.58106491L},    {1e21L, 21127269486616126182.33L},
    {5e21L, 102160925814907226798.2L},    {6e21L, 122137912743043463375.3L},
    {1e24L, 1.843559976736634777514e22L}, {1e30L, 1.469239889772044763908e28L},
};

TEST_CASE("li and its inverse match reference values") {
  for (const Point& point : kPoints) {
    CAPTURE(point.x);
    CHECK(std::abs(li(point.x) / point.li - 1) < kTolerance);
    CHECK(std::abs(inverse_li(point.li) / point.x - 1) < kTolerance);
  }
  CHECK(inverse_li(1) == 2);
  CHECK(inverse_li(-5) == 2);
}

TEST_CASE("the bounds hold at every small x, and are exact below 2657") {
  u128 pi = 0;
  for (unsigned x = 0; x <= 200'000; ++x) {
    if (is_prime_by_trial(x)) ++pi;
    const PiBounds bounds = pi_bounds(x);
    if (pi < bounds.least || pi > bounds.most || (x < 2657 && bounds.least != bounds.most)) FAIL("x = " << x);
  }
}

TEST_CASE("the bounds hold at published values, and are as narrow as Schoenfeld's") {
  const std::pair<const char*, const char*> published[] = {{"1e10", "455052511"},
                                                           {"1e15", "29844570422669"},
                                                           {"2^64", "425656284035217743"},
                                                           {"1e20", "2220819602560918840"},
                                                           {"1e22", "201467286689315906290"},
                                                           {"1e24", "18435599767349200867866"}};
  for (const auto& [x, pi] : published) {
    const PiBounds bounds = pi_bounds(parse_number(x));
    CHECK(bounds.least < parse_number(pi));
    CHECK(bounds.most > parse_number(pi));
    const auto real = static_cast<double>(parse_number(x));
    const double width = std::sqrt(real) * std::log(real) / (4 * M_PI);
    CHECK(static_cast<double>(bounds.most - bounds.least) > width - 2);
    CHECK(static_cast<double>(bounds.most - bounds.least) < width * 1.001);
  }
}

}  // namespace
}  // namespace primeherd
