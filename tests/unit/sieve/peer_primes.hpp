#pragma once

#include <cstdint>
#include <vector>

namespace primeherd::test {

/// The primes from `first` to `last`, according to primesieve.
std::vector<std::uint64_t> peer_primes(std::uint64_t first, std::uint64_t last);

}  // namespace primeherd::test
