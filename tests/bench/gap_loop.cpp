// The peer of `primeherd gaps A B`: a plain loop on primesieve's iterator, which prints the same table.
// race.py compiles it against the primesieve that it races.

#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <primesieve.hpp>
#include <string>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  constexpr std::size_t kSizes = 2048;  // the largest gap below 2^64 is 1550
  std::array<std::uint64_t, kSizes> counts{};
  std::array<std::uint64_t, kSizes> firsts{};
  const std::uint64_t last = std::stoull(argv[2]);
  primesieve::iterator primes(std::stoull(argv[1]), last + kSizes);
  for (std::uint64_t prime = primes.next_prime(); prime <= last;) {
    const std::uint64_t next = primes.next_prime();
    if (counts[next - prime]++ == 0) firsts[next - prime] = prime;
    prime = next;
  }
  std::puts("gap\tcount\tfirst\tmerit");
  for (std::size_t size = 0; size < kSizes; ++size) {
    if (counts[size] == 0) continue;
    const double merit = static_cast<double>(size) / std::log(static_cast<double>(firsts[size]));
    std::printf("%zu\t%" PRIu64 "\t%" PRIu64 "\t%.4f\n", size, counts[size], firsts[size], merit);
  }
}
