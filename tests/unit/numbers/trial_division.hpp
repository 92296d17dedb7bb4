#pragma once

#include <cstdint>

namespace primeherd {

inline bool is_prime_by_trial(std::uint64_t n) {
  for (std::uint64_t divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return false;
  }
  return n >= 2;
}

}  // namespace primeherd
