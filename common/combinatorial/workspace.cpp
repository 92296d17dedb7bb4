#include "common/combinatorial/workspace.hpp"

#include <numeric>

namespace primeherd::combinatorial {

Workspace::Workspace(const Parameters& parameters, unsigned threads, u64 memory_bytes)
    : parameters_(parameters),
      threads_(std::max(threads, 1U)),
      memory_bytes_(memory_bytes),
      costs_(parameters),
      small_primes_(parameters) {}

Workspace::Plan Workspace::plan_for(Term term) const {
  const WorkingMemory working = working_memory(parameters_, term);
  const TableSet tables = tables_of(term);
  const u64 whole = table_bytes(parameters_, tables);
  const u64 room = memory_bytes_ - working.fixed;
  // Threads may have what whole tables leave. If that is little, they may have half of all, since passes over
  // blocks cost less than idle threads.
  const u64 for_threads =
      std::max(room - std::min(room, whole), (room - std::min(room, kLeastBlockBytes)) / 2);
  Plan plan{term, static_cast<unsigned>(std::clamp<u64>(for_threads / working.per_thread, 1, threads_))};
  plan.whole = working.with(plan.threads) + whole <= memory_bytes_;
  plan.block_bytes = room - working.per_thread * plan.threads;
  return plan;
}

double Workspace::table_seconds(Term term) const {
  const TableSet tables = tables_of(term);
  return (tables.primes && !kept_.primes ? costs_.table_seconds(Term::kHighAC) : 0) +
         (tables.rough && !kept_.rough ? costs_.table_seconds(Term::kPhi0) : 0);
}

Sums Workspace::compute(Term term, const std::vector<Range>& slices, Meter& meter) {
  meter_ = &meter;
  meter.check();
  plan_ = plan_for(term);

  // Tables that this term does not use stay only if there is room for them too.
  const WorkingMemory working = working_memory(parameters_, term);
  const TableSet needed = plan_.whole ? tables_of(term) : TableSet{};
  const TableSet both{kept_.primes || needed.primes, kept_.rough || needed.rough};
  if (!plan_.whole || working.with(plan_.threads) + table_bytes(parameters_, both) > memory_bytes_) {
    kept_ = {kept_.primes && needed.primes, kept_.rough && needed.rough};
  }
  keep_tables(needed);
  spare_bytes_ = memory_bytes_ - working.fixed - table_bytes(parameters_, kept_);

  constexpr std::array kSums{sum_phi0, sum_sigma, sum_low_ac, sum_high_ac, sum_b, sum_d};
  Sums sums = kSums[static_cast<std::size_t>(term)](*this, slices);
  sums.total = std::accumulate(sums.slices.begin(), sums.slices.end(), i128{0});
  return sums;
}

u128 Workspace::count(Meter& meter) {
  TermTotals totals{};
  // In this order each table is built once, and is there for Σ.
  for (const Term term : {Term::kB, Term::kD, Term::kPhi0, Term::kHighAC, Term::kLowAC, Term::kSigma}) {
    totals[static_cast<std::size_t>(term)] =
        compute(term, {Range::of(extent(parameters_, term))}, meter).total;
  }
  return static_cast<u128>(combine(totals));
}

void Workspace::build(Block& block, TableSet tables) {
  if (tables.primes) block.primes = PrimeTable(block.range & Range{0, parameters_.y + 1}, team());
  if (tables.rough) block.rough = RoughTable(block.range, parameters_, small_primes_, team());
}

void Workspace::keep_tables(TableSet tables) {
  // This also frees what a stopped task had begun to build.
  for (Block& block : blocks_) {
    if (!kept_.primes) block.primes = {};
    if (!kept_.rough) block.rough = {};
  }
  const TableSet missing{tables.primes && !kept_.primes, tables.rough && !kept_.rough};
  if (!missing.primes && !missing.rough) return;
  blocks_.resize(parameters_.z / kMaxTableSpan + 1);
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    blocks_[i].range = {i * kMaxTableSpan, std::min((i + 1) * kMaxTableSpan, parameters_.z + 1)};
    build(blocks_[i], missing);
  }
  kept_ = {kept_.primes || tables.primes, kept_.rough || tables.rough};
}

void Workspace::for_each_block(Range needed, const std::function<void(const Block&)>& visit) {
  if (needed.empty()) {
    visit(Block{});
  } else if (plan_.whole) {
    for (const Block& block : blocks_) {
      if (!(block.range & needed).empty()) visit(block);
    }
  } else {
    const TableSet tables = tables_of(plan_.term);
    const u64 width = block_width(parameters_, tables, plan_.block_bytes);
    for (u64 begin = needed.begin; begin < needed.end; begin += width) {
      Block block{{begin, std::min(needed.end, begin + width)}};
      build(block, tables);
      visit(block);
    }
  }
}

std::vector<Chunk> Workspace::chunks(const std::vector<Range>& slices, u64 end) const {
  const Range window = whole_of(slices) & Range{0, end};
  std::vector<Chunk> chunks;
  if (window.empty()) return chunks;
  // A chunk starts by finding the first hits of its sieving primes, of which there are fewer than x*.
  const double least = std::max(kLeastChunkSeconds, 1e-7 * real(parameters_.x_star));
  const double each =
      std::max(least, costs_.seconds(plan_.term, window.interval()) / (kChunksPerThread * plan_.threads));
  for (std::size_t slice = 0; slice < slices.size(); ++slice) {
    for (Range rest = slices[slice] & window; !rest.empty();) {
      const u64 cut =
          plan_.threads == 1 ? rest.end : static_cast<u64>(costs_.cut(plan_.term, rest.begin, each));
      chunks.push_back({rest & Range{0, cut}, slice});
      rest.begin = cut;
    }
  }
  return chunks;
}

std::optional<u64> Workspace::pi_from_tables(u64 n) const {
  if (n <= parameters_.x_star) return small_primes_.pi(n);
  if (!kept_.primes || n > parameters_.y) return std::nullopt;
  u64 count = kWheelPrimes;
  for (std::size_t i = 0; i <= n / kMaxTableSpan; ++i) count += blocks_[i].primes.count_below(n + 1);
  return count;
}

u64 Workspace::pi(u64 n) {
  if (const std::optional<u64> known = pi_from_tables(n)) return *known;
  if (n >= kLeastCountedPi) {
    Workspace smaller(choose_parameters(n, spare_bytes_), plan_.threads, spare_bytes_);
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
  Ticker ticker(*meter_);
  std::vector<u64> counts(points.size());
  std::vector<u32> order;
  order.reserve(points.size());
  for (u32 i = 0; i < points.size(); ++i) {
    if (const std::optional<u64> known = pi_from_tables(points[i])) {
      counts[i] = *known;
    } else {
      order.push_back(i);
    }
  }
  std::sort(order.begin(), order.end(), [&](u32 left, u32 right) { return points[left] < points[right]; });
  meter_->add(seconds::kPoint * real(points.size()));

  // Points share a sieve for as long as sieving on to the next is quicker than counting up to it.
  for (std::size_t next = 0; next < order.size();) {
    std::size_t end = next + 1;
    for (; end < order.size(); ++end) {
      const u64 gap = points[order[end]] - points[order[end - 1]];
      const double height = real(points[order[end]]);
      if (gap > kLeastCountedPi && real(gap) * PrimeSegments::seconds_per_number(height) > pi_seconds(height))
        break;
    }
    const Range range{points[order[next]], points[order[end - 1]] + 1};
    u64 count = pi(range.begin - 1);
    PrimeSegments segments(range, ticker);
    segments.start(range);
    while (const PrimeSegment* segment = segments.next()) {
      for (; next < end && points[order[next]] < segment->range.end; ++next) {
        counts[order[next]] = count + segment->bitmap.count_up_to(points[order[next]]);
      }
      count += segment->count;
    }
  }
  return counts;
}

}  // namespace primeherd::combinatorial
