#pragma once

#include "common/numbers/integer.hpp"

namespace primeherd {

/// li(x), for x >= 2.
long double li(long double x);

/// The x >= 2 with li(x) = y; 2 where y is below li(2).
long double inverse_li(long double y);

struct PiBounds {
  u128 least = 0;
  u128 most = 0;
};

/// Proven bounds on π(x) for x <= 10^24 + 1: Schoenfeld's around li(x), and the exact value below 2657,
/// where his does not hold.
PiBounds pi_bounds(u128 x);

}  // namespace primeherd
