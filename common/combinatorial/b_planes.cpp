// B where its points lie far apart. It is then a table of π, which the main sieve makes at nearly the speed
// of a bare count. That sieve finishes its planes in no order, and needs none: the primes up to a point are
// the sum, over the planes, of those in the rows up to it.
#include "common/combinatorial/b_planes.hpp"

#include "common/combinatorial/densities.hpp"
#include "common/sieve/cost.hpp"
#include "common/sieve/parts.hpp"

namespace primeherd::combinatorial {
namespace {

/// Points that are this far apart cost the planes less than ordering the primes does.
constexpr double kLeastSpacing = 500;

constexpr u64 kLeastPlanesBytes = kMinSieveMemory + (u64{8} << 20);

/// Rows of a plane that are ranked at once, so that they and their counts stay in L1.
constexpr u32 kRankedRows = 64 << 10;

/// A point, its prime in the table, and its share of that table's bitmap take less than this for each number
/// among which the primes are.
constexpr u64 kBytesPerDivisor = 2;

/// A part of the window, with its points in ascending order. Each is packed as its row and its residue.
struct Part {
  Range range;
  /// The number at which row 0 begins.
  u64 base = 0;
  u32 modulus = 0;
  std::span<const u64> points;
  /// The index of each slice's first point, and that after the last.
  std::vector<std::size_t> firsts;

  [[nodiscard]] u64 pack(u64 n) const { return (n - base) / modulus << kResidueBits | (n - base) % modulus; }
};

/// What planes have given so far, as if no prime came before the part.
struct PartSum {
  std::vector<i128> slices;
  u64 primes = 0;
};

class PointSink : public sieve::SegmentSink {
 public:
  PointSink(const Part& part, PartSum& total, std::mutex& lock)
      : part_(part), total_(total), lock_(lock), own_{std::vector<i128>(total.slices.size())} {}

  void take(const sieve::Segment& first, const sieve::Segment& second) override {
    for (const sieve::Segment* segment : {&first, &second}) {
      for (sieve::RowRange rest = segment->rows_within(part_.range.interval()); !rest.empty();) {
        const u32 end = std::min(rest.end, (rest.begin / kRankedRows + 1) * kRankedRows);
        add(*segment, {rest.begin, end});
        rest.begin = end;
      }
    }
  }

  void finish() override {
    const std::lock_guard guard(lock_);
    for (std::size_t i = 0; i < own_.slices.size(); ++i) total_.slices[i] += own_.slices[i];
    total_.primes += own_.primes;
  }

 private:
  /// The primes of these rows count for every later point, and in part for the points among them.
  void add(const sieve::Segment& segment, sieve::RowRange rows) {
    const u32 first_row = rows.begin / kRankedRows * kRankedRows;
    const Bitmap plane{0, reinterpret_cast<u32*>(segment.words + first_row / 64), before_.at<u32>()};
    kernels_.rank(plane, round_up(divide_up(rows.end - first_row, 8U), kStepBytes));
    const auto packed = [&](u32 row) { return part_.pack(static_cast<u64>(segment.number_at(row))); };
    const u64 origin = packed(first_row);
    const auto primes_before = [&](u32 row) {
      return row == first_row ? 0 : kernels_.sum_in_plane(std::array{packed(row - 1)}, origin, plane);
    };
    const u64 skipped = primes_before(rows.begin);
    const u64 primes = primes_before(rows.end) - skipped;

    const auto index_of = [&](u32 row) {
      return static_cast<std::size_t>(std::ranges::lower_bound(part_.points, packed(row)) -
                                      part_.points.begin());
    };
    const std::size_t begin = index_of(rows.begin);
    const std::size_t end = index_of(rows.end);
    for (std::size_t slice = 0; slice < own_.slices.size(); ++slice) {
      const std::size_t from = std::clamp(begin, part_.firsts[slice], part_.firsts[slice + 1]);
      const std::size_t to = std::clamp(end, part_.firsts[slice], part_.firsts[slice + 1]);
      const u64 among =
          from == to ? 0 : kernels_.sum_in_plane(part_.points.subspan(from, to - from), origin, plane);
      own_.slices[slice] += among - skipped * (to - from) + primes * (part_.firsts[slice + 1] - to);
    }
    own_.primes += primes;
  }

  const Kernels& kernels_ = active_kernels();
  const Part& part_;
  PartSum& total_;
  std::mutex& lock_;
  PartSum own_;
  Buffer before_{kRankedRows / 8 + kPaddingBytes};
};

/// Writes the points x/p of the table's primes, from the last prime to the first.
void pack_points(u128 x, const PrimeTable& divisors, const Part& part, std::span<u64> points, Team team) {
  constexpr u64 kAtOnce = 1 << 16;
  sieve::run_team(team.threads, divide_up(points.size(), kAtOnce), team.meter,
                  [&](sieve::WorkQueue& queue, Ticker& ticker) {
                    while (const std::optional<u64> item = queue.take()) {
                      const u64 end = std::min((*item + 1) * kAtOnce, points.size());
                      for (u64 i = *item * kAtOnce; i < end; ++i)
                        points[i] = part.pack(bound(x, divisors[points.size() - 1 - i]));
                      ticker.add(seconds::kPackedPoint * real(end - *item * kAtOnce));
                    }
                  });
}

/// The points may have a quarter of the memory, or what the sieve can spare.
u64 bytes_for_points(u64 memory_bytes, const Sizes& sizes) {
  return std::min({memory_bytes / 4, memory_bytes - kMinSieveMemory,
                   sizes.b_divisor_span * kBytesPerDivisor + (u64{6} << 20)});
}

/// The three buffers of the points and their primes are each rounded up to a huge page.
u64 divisor_span(u64 memory_bytes, const Sizes& sizes) {
  return (bytes_for_points(memory_bytes, sizes) - (u64{6} << 20)) / kBytesPerDivisor;
}

u64 lister_bytes(const Workspace& workspace) {
  return PrimeSegments::footprint(isqrt(workspace.parameters().x) + 1);
}

unsigned listing_threads(const Workspace& workspace) {
  return static_cast<unsigned>(
      std::clamp<u64>(workspace.spare_bytes() / 4 / lister_bytes(workspace), 1, workspace.team().threads));
}

/// The sieve keeps its primes from one part to the next, while the next part's p are listed.
u64 bytes_for_planes(const Workspace& workspace) {
  return workspace.spare_bytes() - listing_threads(workspace) * lister_bytes(workspace);
}

}  // namespace

Range points_for_planes(const Workspace& workspace, Range window) {
  const Range points =
      window & Range{least_point_for_planes(workspace.parameters(), workspace.sizes()), kBeyond};
  const bool pays =
      points.width() >= workspace.sizes().least_b_stretch && bytes_for_planes(workspace) >= kLeastPlanesBytes;
  return pays ? points : Range{window.end, window.end};
}

u64 least_point_for_planes(const Parameters& parameters, const Sizes& sizes) {
  // The points near u are u²·ln(x/u)/x apart. Beyond the planes of PrimeSegments, any spacing will do.
  const double root = std::sqrt(real(parameters.x));
  const auto sparse = static_cast<u64>(root * std::sqrt(kLeastSpacing * prime_density(root)));
  // The main sieve takes no number up to its patterns' primes.
  return std::max<u64>(std::min(sparse, sizes.most_plane_prime * sizes.most_plane_prime),
                       sieve::kFirstSieved);
}

double plane_seconds(const Parameters& parameters, double point, u64 memory_bytes) {
  const double divisors = real(parameters.x) / (point * point);
  const double points = divisors * prime_density(real(parameters.x) / point);
  const double width =
      std::clamp(real(divisor_span(memory_bytes, {})) / divisors, 1e6, std::min(point, 1e12));
  const auto begin = static_cast<u128>(point);
  const double sieving = sieve_seconds({begin, begin + static_cast<u128>(width)},
                                       memory_bytes - bytes_for_points(memory_bytes, {})) /
                         width;
  // A larger wheel has fewer rows to sieve, and more planes in which to look up each point.
  const double looking =
      std::min({8 * points * seconds::kPlanePoint + 0.27 * sieving,
                48 * points * seconds::kPlanePoint + 0.1 * sieving, 480 * points * seconds::kPlanePoint});
  return sieving + looking + points * seconds::kPackedPoint;
}

void add_b_from_planes(Workspace& workspace, const std::vector<Range>& slices, Range points, Sums& sums) {
  const Parameters& parameters = workspace.parameters();
  const Team team = workspace.team();
  const unsigned listers = listing_threads(workspace);
  const u64 memory_bytes = bytes_for_planes(workspace);
  const u64 reserved = bytes_for_points(memory_bytes, workspace.sizes());
  const u64 span = divisor_span(memory_bytes, workspace.sizes());
  sieve::Engine engine;
  for (Range rest = points; !rest.empty();) {
    // Parts are of equal width in p, so that no last one is too short to repay its start.
    const Range all = Range::after(parameters.y, isqrt(parameters.x)) & divisors_into(parameters.x, rest);
    Part part{.range = rest & Range{0, rest.begin + (u64{1} << (63 - kResidueBits))}};
    if (all.width() > span) {
      const u64 least_p = all.end - all.width() / divide_up(all.width(), span);
      part.range = part.range & Range{0, std::max(rest.begin, bound(parameters.x, least_p)) + 1};
    }
    const PrimeTable divisors(all & divisors_into(parameters.x, part.range), {listers, team.meter});
    const u32 count = divisors.count_below(kBeyond);

    const sieve::Request request{.end = part.range.end,
                                 .width = part.range.width(),
                                 .sink_bytes = kRankedRows / 4,
                                 .cells_per_plane = count / 2.0};
    const sieve::Plan plan = sieve::prepare(engine, request, {team.threads, memory_bytes}, reserved);
    part.modulus = plan.modulus;
    part.base = static_cast<u64>(sieve::Wheel::of(plan.modulus).row_of(part.range.begin)) * plan.modulus;
    const Buffer memory(count * sizeof(u64));
    pack_points(parameters.x, divisors, part, {memory.at<u64>(), count}, team);
    part.points = {memory.at<u64>(), count};
    for (const Range slice : slices)
      part.firsts.push_back(
          count - divisors.count_below(std::min(bound(parameters.x, slice.begin), kBeyond - 1) + 1));
    part.firsts.push_back(count);

    PartSum total{std::vector<i128>(slices.size())};
    std::mutex lock;
    engine.run(plan, part.range.interval(), team.meter,
               [&] { return std::make_unique<PointSink>(part, total, lock); });
    for (std::size_t i = 0; i < slices.size(); ++i)
      sums.slices[i] += total.slices[i] + i128{sums.state_at_end} * (part.firsts[i + 1] - part.firsts[i]);
    sums.state_at_end += total.primes;
    rest.begin = part.range.end;
  }
}

}  // namespace primeherd::combinatorial
