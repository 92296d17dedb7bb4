// Under emulation the host's primesieve command stands in for the library, so no ARM libraries are needed.
#include <cinttypes>
#include <cstdio>
#include <stdexcept>
#include <string>

#include "tests/unit/sieve/peer_primes.hpp"

namespace primeherd::test {

std::vector<std::uint64_t> peer_primes(std::uint64_t first, std::uint64_t last) {
  const std::string command = "primesieve " + std::to_string(first) + " " + std::to_string(last) + " --print";
  FILE* output = popen(command.c_str(), "r");
  if (output == nullptr) throw std::runtime_error("cannot start: " + command);
  std::vector<std::uint64_t> primes;
  for (std::uint64_t prime = 0; std::fscanf(output, "%" SCNu64, &prime) == 1;) primes.push_back(prime);
  if (pclose(output) != 0) throw std::runtime_error("failed: " + command);
  return primes;
}

}  // namespace primeherd::test
