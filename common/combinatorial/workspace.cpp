#include "common/combinatorial/workspace.hpp"

#include <numeric>

#include "common/combinatorial/densities.hpp"

namespace primeherd::combinatorial {

Workspace::Workspace(const Parameters& parameters, const Options& options)
    : parameters_(parameters), options_(options), costs_(parameters), small_primes_(parameters) {}

void Workspace::begin(Term term, Meter& meter, const Probe& probe, const WorkingMemory& more) {
  meter.check();
  term_ = term;
  share_ = share_memory(parameters_, term, options_.memory_bytes, options_.threads, more);
  meter_ = &meter;
  probe_ = &probe;
  enter(Phase::kStart);
}

Sums Workspace::compute(Term term, const std::vector<Range>& slices, Meter& meter, const Probe& probe) {
  begin(term, meter, probe);
  constexpr std::array kSums{sum_phi0, sum_sigma, sum_low_ac, sum_high_ac, sum_b, sum_d};
  Sums sums = kSums[static_cast<std::size_t>(term)](*this, slices);
  sums.total = std::accumulate(sums.slices.begin(), sums.slices.end(), i128{0});
  return sums;
}

u128 Workspace::count(Meter& meter) {
  TermTotals totals{};
  for (const Term term : kTerms) {
    totals[static_cast<std::size_t>(term)] =
        compute(term, {Range::of(extent(parameters_, term))}, meter).total;
  }
  return static_cast<u128>(combine(totals));
}

std::vector<Chunk> Workspace::chunks(const std::vector<Range>& slices, Range points, u64 last_prime) const {
  const Range window = whole_of(slices) & points;
  std::vector<Chunk> chunks;
  if (window.empty()) return chunks;
  const double least =
      std::max(kLeastChunkSeconds, 20 * seconds::kPrimeStart * primes_up_to(real(last_prime)));
  const double each =
      std::max(least, costs_.seconds(term_, window.interval()) / (kChunksPerThread * share_.threads));
  for (std::size_t slice = 0; slice < slices.size(); ++slice) {
    for (Range rest = slices[slice] & window; !rest.empty();) {
      const u64 cut = share_.threads == 1 ? rest.end : static_cast<u64>(costs_.cut(term_, rest.begin, each));
      chunks.push_back({rest & Range{0, cut}, slice});
      rest.begin = cut;
    }
  }
  return chunks;
}

u64 Workspace::pi(u64 n) {
  if (n <= parameters_.x_star) return small_primes_.pi(n);
  if (n >= sizes().least_counted_pi) {
    Workspace smaller(choose_parameters(n, spare_bytes()), {share_.threads, spare_bytes(), sizes()});
    return static_cast<u64>(smaller.count(*meter_));
  }
  Ticker ticker(*meter_);
  PrimeSegments segments({0, n + 1}, ticker);
  segments.start({0, n + 1});
  u64 count = kWheelPrimes;
  while (const PrimeSegment* segment = segments.next()) count += segment->count;
  return count;
}

std::vector<u64> Workspace::pi_at(const std::vector<u64>& points) {
  std::vector<u64> counts(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (points[i] <= parameters_.x_star) counts[i] = small_primes_.pi(points[i]);
  }
  u64 count = 0;
  sieve_through(
      points, parameters_.x_star, [&](u64 n) { count = pi(n); },
      [&](const PrimeSegment& segment, std::span<const u32> indices) {
        for (const u32 i : indices) counts[i] = count + segment.bitmap.count_up_to(points[i]);
        count += segment.count;
      });
  return counts;
}

void Workspace::sieve_through(
    const std::vector<u64>& points, u64 known, const std::function<void(u64 n)>& restart,
    const std::function<void(const PrimeSegment&, std::span<const u32> indices)>& visit) const {
  Ticker ticker(*meter_);
  std::vector<u32> order;
  order.reserve(points.size());
  for (u32 i = 0; i < points.size(); ++i) {
    if (points[i] > known) order.push_back(i);
  }
  std::sort(order.begin(), order.end(), [&](u32 left, u32 right) { return points[left] < points[right]; });
  meter_->add(seconds::kPoint * real(points.size()));

  // Points share a sieve for as long as sieving on to the next is quicker than counting up to it.
  for (std::size_t next = 0; next < order.size();) {
    std::size_t end = next + 1;
    for (; end < order.size(); ++end) {
      const u64 gap = points[order[end]] - points[order[end - 1]];
      const double height = real(points[order[end]]);
      if (gap > sizes().least_counted_pi &&
          real(gap) * PrimeSegments::seconds_per_number(height) > pi_seconds(height))
        break;
    }
    // A low point is quicker to sieve up to than to count.
    const u64 first = points[order[next]];
    const Range range{first < sizes().least_counted_pi ? known + 1 : first, points[order[end - 1]] + 1};
    restart(range.begin - 1);
    PrimeSegments segments(range, ticker);
    segments.start(range);
    while (const PrimeSegment* segment = segments.next()) {
      const std::size_t from = next;
      while (next < end && points[order[next]] < segment->range.end) ++next;
      visit(*segment, std::span(order).subspan(from, next - from));
    }
  }
}

}  // namespace primeherd::combinatorial
