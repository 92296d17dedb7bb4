#include "common/library/counts.hpp"

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/counter.hpp"
#include "common/numbers/input_error.hpp"
#include "common/sieve/cost.hpp"
#include "common/sieve/nth_search.hpp"
#include "common/sieve/tuplets/tuplet_sieve.hpp"

namespace primeherd::library {
namespace {

/// Up to here π takes a few milliseconds, which more threads do not shorten.
constexpr u128 kMostBriefX = power(10, 11);
/// `Sieve::count` takes intervals that are narrower than this.
constexpr u128 kWidestSieved = u128{1} << 62;

/// The stretch of a call's progress that a step has.
struct Share {
  double from = 0;
  double to = 1;
};

u128 count_up_to(u128 x, Call& call, Share share) {
  const bool brief = x <= kMostBriefX;
  const SieveOptions resources = call.resources(brief);
  Progress progress;
  std::optional<u128> count;
  const auto work = [&] {
    count = combinatorial::pi(x, {resources.threads, resources.memory_bytes}, progress);
  };
  call.run(brief, progress, work, share.from, share.to);
  return count.value();
}

u128 count_by_sieve(Interval interval, Call& call, Share share) {
  Sieve sieve(call.resources(is_brief(interval)));
  Progress progress;
  std::optional<Counts> counts;
  const auto work = [&] { counts = sieve.count(interval, std::nullopt, progress); };
  call.run(is_brief(interval), progress, work, share.from, share.to);
  return primes_in(interval, counts.value().tally);
}

double counting_seconds(u128 x, std::uint64_t memory_bytes) {
  return combinatorial::CostModel(combinatorial::choose_parameters(x, memory_bytes))
      .total_seconds(memory_bytes);
}

}  // namespace

Interval checked_interval(u128 first, u128 last) {
  if (last > kMaxNumber) {
    throw InputError("the interval ends at " + to_short_string(last) + ", and the sieve reaches only " +
                     to_short_string(kMaxNumber));
  }
  if (first > last) {
    throw InputError("the interval begins at " + to_short_string(first) + ", which is above its end, " +
                     to_short_string(last));
  }
  return Interval::closed(first, last);
}

bool is_brief(Interval interval) { return interval.width() <= 1U << 13 || interval.end <= 1U << 24; }

u128 pi(u128 x, Call& call) { return count_up_to(x, call, {}); }

u128 nth(u128 rank, Call& call) {
  if (rank == 0) throw InputError("n must be at least 1: the first prime is 2");
  if (rank > kMaxRank) throw InputError("that prime is beyond 1e24; n goes up to " + to_string(kMaxRank));
  // The estimate is off by about its square root, so nearly all the time goes to its π.
  constexpr double kCounted = 0.98;
  const u128 estimate = estimate_nth({}, rank);
  const KnownPi known{estimate, count_up_to(estimate, call, {0, kCounted})};
  const auto count_hop = [&](Interval hop) { return count_by_sieve(hop, call, {kCounted, 1}); };
  return hop_to_nth(known, rank, call.resources(estimate <= kMostBriefX), count_hop).value();
}

u128 count_primes(Interval interval, Call& call) {
  // No interval of this width takes as long as π at its ends.
  constexpr u128 kAlwaysSieved = u128{1} << 22;
  if (interval.width() <= kAlwaysSieved) return count_by_sieve(interval, call, {});

  const u128 last = interval.end - 1;
  const u128 before = std::max<u128>(interval.begin, 1) - 1;
  const std::uint64_t memory_bytes = call.resources(false).memory_bytes;
  const bool can_sieve = interval.width() < kWidestSieved;
  if (can_sieve && combinatorial::least_memory_bytes(last) > memory_bytes)
    return count_by_sieve(interval, call, {});
  const double upper = counting_seconds(last, memory_bytes);
  const double both = upper + counting_seconds(before, memory_bytes);
  if (can_sieve && sieve_seconds(interval, memory_bytes) <= both) return count_by_sieve(interval, call, {});
  const u128 up_to_last = count_up_to(last, call, {0, upper / both});
  return up_to_last - count_up_to(before, call, {upper / both, 1});
}

u128 count_tuplets(std::string_view pattern, Interval interval, Call& call) {
  const std::vector<TupletPattern> patterns = parse_patterns(pattern);
  TupletSieve sieve(call.resources(is_brief(interval)));
  Progress progress;
  std::optional<std::vector<TupletCounts>> counts;
  const auto work = [&] {
    counts = sieve.count(patterns, interval, CountBy::kSmallest, std::nullopt, progress);
  };
  call.run(is_brief(interval), progress, work);
  u128 total = 0;
  for (const TupletCounts& each : counts.value()) total += each.tally.count;
  return total;
}

}  // namespace primeherd::library
