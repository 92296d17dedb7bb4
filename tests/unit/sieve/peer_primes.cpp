#include "tests/unit/sieve/peer_primes.hpp"

#include <primesieve.hpp>

namespace primeherd::test {

std::vector<std::uint64_t> peer_primes(std::uint64_t first, std::uint64_t last) {
  std::vector<std::uint64_t> primes;
  primesieve::generate_primes(first, last, &primes);
  return primes;
}

}  // namespace primeherd::test
