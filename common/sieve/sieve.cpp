#include "common/sieve/sieve.hpp"

#include <algorithm>

#include "common/sieve/cost.hpp"
#include "common/sieve/counter.hpp"
#include "common/sieve/lister.hpp"
#include "common/sieve/parts.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd {

using namespace sieve;

namespace {

Interval unsieved_part(Interval interval) { return {interval.begin, std::min(interval.end, kFirstSieved)}; }

}  // namespace

struct Sieve::State {
  SieveOptions options;
  Engine engine;

  /// Wide enough to repay the start-up, but held in memory whole.
  [[nodiscard]] u64 widest_listing(u128 height) const {
    constexpr u64 kLeastWidth = u64{1} << 27;
    const u64 fitting = options.memory_bytes / 3 * kListingModulus;
    return static_cast<u64>(
        std::min<u128>(fitting, kLeastWidth + efficient_width(height, options.memory_bytes) / 32));
  }
};

Sieve::Sieve(SieveOptions options) : state_(std::make_unique<State>()) { state_->options = usable(options); }

Sieve::~Sieve() = default;

std::optional<Counts> Sieve::count(Interval interval, const std::optional<Grid>& grid,
                                   Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return std::nullopt;
  Counts counts = empty_counts(interval, grid);
  const u64 cell_bytes = Buffer::footprint(counts.cells.size() * sizeof(u64));

  PrimeCounter counter(interval, grid, counts);
  for (u128 n = interval.begin; n < unsieved_part(interval).end; ++n) {
    if (is_prime(n)) counter.add(n, is_prime(n + 2));
  }
  for (Interval rest{std::max(interval.begin, kFirstSieved), interval.end}; !rest.empty();) {
    const Interval part{rest.begin, end_of_first_part(rest)};
    Request request{.end = part.end, .width = part.width(), .sink_bytes = cell_bytes};
    if (grid)
      request.cells_per_plane = static_cast<double>(grid->rows_in(part)) * (grid->modulus % 4 == 0 ? 3 : 1);
    const Plan plan = prepare(state_->engine, request, state_->options, cell_bytes);
    Meter meter = meter_for(part, interval, plan.seconds, progress);
    count_planes(state_->engine, plan, part, interval, grid, counts, meter);
    rest.begin = part.end;
  }
  derive_lambda(interval, counts.tally);
  progress.fraction = 1;
  return counts;
} catch (const Stopped&) {
  return std::nullopt;
}

bool Sieve::list(Interval interval, const PrimeSink& sink, Progress& progress) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return false;

  std::vector<u32> least_primes;
  for (u128 n = interval.begin; n < unsieved_part(interval).end; ++n) {
    if (is_prime(n)) least_primes.push_back(static_cast<u32>(n));
  }
  if (!least_primes.empty()) sink(0, least_primes);

  // The parts begin narrow, for a reader who wants only the first few primes.
  constexpr u64 kGrowth = 32;
  u64 width = u64{1} << 20;
  for (Interval rest{std::max(interval.begin, kFirstSieved), interval.end}; !rest.empty();) {
    const Interval part{rest.begin, end_of_first_part({rest.begin, std::min(rest.end, rest.begin + width)})};
    const auto part_width = static_cast<u64>(part.width());
    const Plan plan =
        prepare(state_->engine, {.end = part.end, .width = part.width(), .largest_modulus = kListingModulus},
                state_->options, listing_footprint(part_width));
    Meter meter = meter_for(part, interval, plan.seconds + listing_seconds(part_width), progress);
    list_planes(state_->engine, plan, part, sink, meter);
    rest.begin = part.end;
    if (part_width == width) width = std::min(width * kGrowth, state_->widest_listing(rest.begin));
  }
  progress.fraction = 1;
  return true;
} catch (const Stopped&) {
  return false;
}

double Sieve::list_seconds(Interval interval) const {
  if (interval.empty()) return 0;
  // A part in the middle stands for all.
  const u128 middle = std::max(interval.begin + interval.width() / 2, kFirstSieved);
  const auto width = static_cast<u64>(std::min<u128>(interval.width(), state_->widest_listing(middle)));
  const SieveOptions& options = state_->options;
  Request request{.end = middle + width, .width = width, .largest_modulus = kListingModulus};
  request.threads = options.threads;
  request.memory_bytes = options.memory_bytes - std::min(listing_footprint(width), options.memory_bytes);
  const double parts = static_cast<double>(interval.width()) / static_cast<double>(width);
  return parts * (choose_plan(request).seconds + listing_seconds(width));
}

}  // namespace primeherd
