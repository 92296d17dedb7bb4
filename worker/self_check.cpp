#include "worker/self_check.hpp"

#include <stdexcept>

namespace primeherd {
namespace {

struct KnownCounts {
  Interval interval;
  unsigned primes;
  unsigned twins;
  unsigned primes_1_mod_4;
};

// From PARI/GP. Between them they use the sieve's tiers and the test for short windows.
constexpr std::array kKnown{
    KnownCounts{Interval::closed(0, power(10, 7)), 664'579, 58'980, 332'180},
    KnownCounts{Interval::closed(power(10, 12), power(10, 12) + power(10, 7)), 361'726, 17'273, 180'813},
    KnownCounts{Interval::closed(power(2, 64) - 10'000, power(2, 64) + 10'000), 428, 10, 238},
};

}  // namespace

void check_kernel(const SieveOptions& options) {
  Sieve sieve(options);
  for (const KnownCounts& known : kKnown) {
    Progress progress;
    const Tally tally = sieve.count(known.interval, std::nullopt, progress).value().tally;
    if (primes_in(known.interval, tally) != known.primes || tally.twins != known.twins ||
        primes_in_class(known.interval, tally, 4, 1) != known.primes_1_mod_4) {
      throw std::runtime_error("this machine miscounts the primes in " + to_string(known.interval) +
                               " with " + vector_target() + "; test its memory, or try --vector scalar");
    }
  }
}

}  // namespace primeherd
