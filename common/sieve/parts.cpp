#include "common/sieve/parts.hpp"

#include <algorithm>
#include <stdexcept>

namespace primeherd::sieve {

void check_range(Interval interval) {
  if (!interval.empty() && interval.end > kMaxNumber + 1) {
    throw std::invalid_argument("the sieve does not reach " + to_string(interval));
  }
}

u128 end_of_first_part(Interval interval, u32 reach) {
  for (;;) {
    const u128 beyond_primes = u128{isqrt(interval.end - 1 + reach)} + 1;
    if (beyond_primes <= interval.begin) return interval.end;
    interval.end = beyond_primes;
  }
}

Meter meter_for(Interval part, Interval whole, double seconds, Progress& progress) {
  const auto share = [&](u128 n) {
    return static_cast<double>(n - whole.begin) / static_cast<double>(whole.width());
  };
  return {progress, seconds, share(part.begin), share(part.end)};
}

SieveOptions usable(SieveOptions options) {
  return {std::max(options.threads, 1U), std::max(options.memory_bytes, kMinSieveMemory)};
}

Plan prepare(Engine& engine, Request request, SieveOptions options, u64 reserved_bytes) {
  request.threads = options.threads;
  request.memory_bytes = options.memory_bytes - std::min(reserved_bytes, options.memory_bytes);
  request.table = engine.table_extent();
  const Plan plan = choose_plan(request);
  const u64 sink_bytes = plan.threads * request.sink_bytes;
  engine.make_room(plan, request.memory_bytes - std::min(sink_bytes, request.memory_bytes));
  return plan;
}

}  // namespace primeherd::sieve
