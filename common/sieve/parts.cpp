#include "common/sieve/parts.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/sieve/cache_probe.hpp"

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

double share_before(u128 n, Interval whole) {
  return static_cast<double>(n - whole.begin) / static_cast<double>(whole.width());
}

Meter meter_for(Interval part, Interval whole, double seconds, Progress& progress) {
  return {progress, seconds, share_before(part.begin, whole), share_before(part.end, whole)};
}

SieveOptions usable(SieveOptions options) {
  return {std::max(options.threads, 1U), std::max(options.memory_bytes, kMinSieveMemory)};
}

Plan prepare(Engine& engine, Request request, SieveOptions options, u64 reserved_bytes) {
  request.threads = options.threads;
  request.memory_bytes = options.memory_bytes - std::min(reserved_bytes, options.memory_bytes);
  request.table = engine.table_extent();
  const auto make_room = [&](const Plan& plan) {
    const u64 sink_bytes = plan.threads * request.sink_bytes;
    engine.make_room(plan, request.memory_bytes - std::min(sink_bytes, request.memory_bytes));
  };
  const Plan plan = choose_measured_plan(request, [&](const Plan& candidate) {
    make_room(candidate);  // the measurement borrows the memory of its planes
    return measure_strike_slowdown(candidate.chunk_rows / 8);
  });
  make_room(plan);
  return plan;
}

}  // namespace primeherd::sieve
