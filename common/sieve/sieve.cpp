#include "common/sieve/sieve.hpp"

#include <algorithm>

#include "common/sieve/counter.hpp"
#include "common/sieve/lister.hpp"
#include "common/sieve/parts.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd {

using namespace sieve;

struct Sieve::State {
  SieveOptions options;
  Engine engine;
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
  for (u128 n = interval.begin; n < std::min(interval.end, kFirstSieved); ++n) {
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

bool Sieve::list(Interval interval, const PrimeSink& sink, Progress& progress, Reading reading) try {
  check_range(interval);
  progress.fraction = 0;
  if (progress.stop) return false;
  Lister lister(state_->engine, state_->options, interval, reading, progress);
  while (!lister.next_part().empty()) {
    lister.sieve_next_part();
    while (const std::optional<PrimeBatch> batch = lister.next_batch()) sink(batch->base, batch->offsets);
  }
  progress.fraction = 1;
  return true;
} catch (const Stopped&) {
  return false;
}

std::vector<u128> Sieve::primes(Interval interval) {
  std::vector<u128> primes;
  Progress unwatched;
  const auto append = [&primes](u128 base, std::span<const u32> offsets) {
    for (const u32 offset : offsets) primes.push_back(base + offset);
  };
  list(interval, append, unwatched, Reading::kWhole);
  return primes;
}

double Sieve::list_seconds(Interval interval) const { return Lister::seconds(interval, state_->options); }

}  // namespace primeherd
