#include "worker/self_check.hpp"

#include <stdexcept>

#include "common/combinatorial/counter.hpp"
#include "common/sieve/gaps/gap_sieve.hpp"
#include "common/sieve/tuplets/tuplet_sieve.hpp"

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

/// OEIS A006880. It is large enough for every term to have leaves.
constexpr u128 kKnownX = power(10, 11);
constexpr u128 kKnownPi = 4'118'054'813;

[[noreturn]] void refuse(Interval interval) {
  throw std::runtime_error("this machine miscounts the primes in " + to_string(interval) + " with " +
                           vector_target() + "; test its memory, or try --vector scalar");
}

void check_sieve(const SieveOptions& options) {
  Sieve sieve(options);
  for (const KnownCounts& known : kKnown) {
    Progress progress;
    const Tally tally = sieve.count(known.interval, std::nullopt, progress).value().tally;
    if (primes_in(known.interval, tally) != known.primes || tally.twins != known.twins ||
        primes_in_class(known.interval, tally, 4, 1) != known.primes_1_mod_4) {
      refuse(known.interval);
    }
  }
}

/// Both have loops of their own, which must find the same twins and primes.
void check_tuplets_and_gaps(const SieveOptions& options) {
  const std::vector<TupletPattern> twins = parse_patterns("twins");
  for (const KnownCounts& known : {kKnown.front(), kKnown.back()}) {
    Progress progress;
    const auto found =
        TupletSieve(options).count(twins, known.interval, CountBy::kSmallest, std::nullopt, progress);
    const GapSurvey survey = GapSieve(options).survey(known.interval, std::nullopt, progress).value();
    if (found.value().front().tally.count != known.twins || survey.primes() != known.primes)
      refuse(known.interval);
  }
}

}  // namespace

void check_kernels(const SieveOptions& options) {
  check_sieve(options);
  check_tuplets_and_gaps(options);
  Progress progress;
  if (combinatorial::pi(kKnownX, {options.threads, options.memory_bytes}, progress) != kKnownPi)
    refuse(Interval::closed(0, kKnownX));
}

}  // namespace primeherd
