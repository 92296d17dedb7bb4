// A and C are sums of π(u) at points u = x/(p·m) up to √x. The primes around the points are sieved a segment
// at a time, and each p then looks up the run of its leaves that fall in the segment.

#include <cstring>

#include "common/combinatorial/densities.hpp"
#include "common/combinatorial/easy_leaves.hpp"
#include "common/combinatorial/tiles.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {
namespace {

/// The largest m that gives the prime p = x/n no leaf of C, for want of size.
u64 below_c_leaves(const Parameters& parameters, u64 p, u128 n) {
  return std::max({p, parameters.z / p, bound(n, p * p)});
}

/// The leaves of C below y whose m is a prime q have first < q <= y. Those beyond `turn` are reflected:
///   Σ π(n/q) over turn < q <= y  =  π(y)·π(n/y) − π(turn)·π(n/turn) + Σ π(n/r) over n/y < r <= n/turn.
/// There are far fewer primes r than q, and most of them are leaves already.
struct Reflection {
  Reflection(const Parameters& parameters, u64 p, u128 n)
      : n_over_y(bound(n, parameters.y)), first(std::max(below_c_leaves(parameters, p, n), n_over_y)) {
    if (first >= parameters.y) return;
    turn = std::max(first, isqrt(n));
    n_over_turn = bound(n, turn);
  }

  [[nodiscard]] bool has_leaves() const { return turn != 0; }

  u64 n_over_y;
  u64 first;
  u64 turn = 0;
  u64 n_over_turn = 0;
};

/// The leaves of one pass.
struct Pass {
  /// Whether the points are those below y.
  bool low;
  /// Ranges of p that are summed apart.
  const std::vector<Range>& leaders;
  /// The p of A that this pass takes.
  const PrimeTable& a_leaders;
  /// Whether this pass takes C too.
  bool with_c;
  /// The last factors of the m that it takes.
  const PrimeTable& factors;
  /// No such m is larger.
  u64 most_m;
};

/// A chunk is summed as if no prime came before it. Each of those then adds `weight`.
struct PartSum {
  i128 sum = 0;
  i128 weight = 0;
};

struct ChunkSum {
  /// For each range of p.
  std::vector<PartSum> parts;
  u64 primes = 0;
};

/// A run is led by p, or in C also by p·q. The larger its leader, the further apart are its points. Those
/// with only a few in a segment are looked up once for a whole span of segments.
class ChunkSummer {
 public:
  ChunkSummer(const Workspace& workspace, const Pass& pass, Range window, Ticker& ticker)
      : workspace_(workspace),
        parameters_(workspace.parameters()),
        small_(workspace.small_primes()),
        pass_(pass),
        ticker_(ticker),
        segments_(window, ticker, workspace.sizes()) {}

  ChunkSum operator()(Range chunk) {
    result_ = {std::vector<PartSum>(pass_.leaders.size())};
    segments_.start(chunk);
    for (Range rest = chunk; !rest.empty();) {
      const u64 low = rest.begin / kWordSpan * kWordSpan;
      const Range span = rest & Range{0, low + workspace_.span_segments(rest.begin) * kSegmentSpan};
      sum_span(low, span);
      rest.begin = span.end;
    }
    return std::move(result_);
  }

 private:
  void sum_span(u64 low, Range span) {
    // A leader l has about x/(l·u²) numbers q for each point.
    const double per_leader = real(parameters_.x) / (real(span.begin) * real(span.end));
    const double few =
        per_leader * kSegmentSpan * prime_density(std::cbrt(real(parameters_.x))) / kFewEasyLeaves;
    const u64 last_p = std::min(pass_.leaders.back().end, isqrt(divide(parameters_.x, span.begin)));
    const bool has_products =
        pass_.with_c && span.begin < parameters_.z && pass_.leaders.front().begin <= isqrt(parameters_.z);
    const bool has_far = span.end - low > kSegmentSpan && few < real(has_products ? parameters_.z : last_p);
    const u64 least_far = has_far ? static_cast<u64>(few) : kBeyond;
    if (has_far && !span_) span_.emplace(u64{kSpanSegments} * kSegmentBytes);

    const u64 primes_before = result_.primes;
    u64 bytes = 0;
    for (u64 end = span.begin; end != span.end;) {
      const PrimeSegment& segment = *segments_.next();
      const u64 middle =
          segment.count <= Tiles::kMostPrimes ? kBeyond : segment.bitmap.low + kSegmentSpan / 2;
      for (const Range points : {segment.range & Range{0, middle}, segment.range & Range{middle, kBeyond}}) {
        if (points.empty()) continue;
        tiles_.start(segment.bitmap, points, pass_.factors.entries());
        add_leaves({points, segment.bitmap, {0, least_far}, false}, result_.primes);
      }
      if (has_far) std::memcpy(span_->at(low).bytes() + bytes, segment.bitmap.words, segment.bytes);
      result_.primes += segment.count;
      bytes += segment.bytes;
      end = segment.range.end;
    }
    if (!has_far) return;
    kernels_.rank(span_->at(low), bytes);
    add_leaves({span, span_->at(low), {least_far, kBeyond}, true}, primes_before);
  }

  /// A ranked bitmap of the primes among some points, and the leaders whose runs are looked up in it.
  struct Target {
    Range points;
    Bitmap primes;
    Range leaders;
    bool is_span = false;
  };

  void add_leaves(const Target& target, u64 primes_before) {
    target_ = target;
    for (std::size_t i = 0; i < pass_.leaders.size() && !pass_.factors.range().empty(); ++i) {
      part_ = {};
      add_a(pass_.leaders[i] & target.leaders);
      if (pass_.with_c) add_c(pass_.leaders[i] & Range{0, target.leaders.end});
      result_.parts[i].sum += tiles_.take() + part_.sum + part_.weight * primes_before;
      result_.parts[i].weight += part_.weight;
    }
  }

  /// Adds weight·(π(n/q) + shift) for the primes q of a range, whose points lie in the target.
  void add(u128 n, Range primes, i64 weight, i64 shift = 0) {
    primes = primes & pass_.factors.range();
    if (primes.empty()) return;
    const Run run = pass_.factors.run(n, primes);
    const auto count = static_cast<i64>(run.count);
    ticker_.add(seconds::kRun + (target_.is_span ? seconds::kFarLeaf : seconds::kTiledLeaf) * real(count));
    if (count == 0) return;
    if (!target_.is_span) tiles_.add(run, weight);
    part_.sum += weight * ((target_.is_span ? look_up_in_span(run) : 0) + shift * count);
    part_.weight += weight * count;
  }

  i64 look_up_in_span(Run run) {
    i64 members = 0;
    for (std::size_t left = run.count; left > 0; left -= run.count, run.entries += run.count) {
      run.count = std::min<std::size_t>(left, kFilterBatch);
      kernels_.locate(run, target_.primes.low, Precision::kDouble, places_.data());
      members += kernels_.sum_by_rank({places_.data(), run.count}, target_.primes).members;
    }
    return members;
  }

  /// A has the primes q with p < q <= √(x/p). That bound is q <= u, so it matters only to low points.
  void add_a(Range leaders) {
    const u128 x = parameters_.x;
    const Range points = target_.points;
    const Range factors = pass_.factors.range();
    const u128 most_product = divide(x, points.begin);
    const u128 least_product = divide(x, points.end);
    leaders = leaders & Range{bound(least_product, std::min(points.end, factors.end)),
                              std::min(isqrt(most_product), bound(most_product, factors.begin)) + 1};
    const PrimeTable& table = pass_.a_leaders;
    for (u32 i = table.count_below(leaders.begin), end = table.count_below(leaders.end); i < end; ++i) {
      const u64 p = table[i];
      const u128 n = divide(x, p);
      u64 last = bound(most_product, p);
      if (last >= points.begin) last = std::min(last, isqrt(n));
      add(n, Range::after(std::max(p, bound(least_product, p)), last), pass_.low ? 2 : 1);
    }
  }

  void add_c(Range leaders) {
    const auto& [x, y, z, x_star, k] = parameters_;
    const Range points = target_.points;
    // A leaf has u < p², and p < m. Only the reflection looks beyond p².
    const u128 most_product = divide(x, points.begin);
    const u64 least = std::max(
        {leaders.begin, bound(divide(x, points.end), pass_.most_m), pass_.low ? 0 : isqrt(points.begin)});
    const u64 last = std::min({std::max<u64>(leaders.end, 1) - 1, x_star, isqrt(most_product),
                               bound(most_product, pass_.factors.range().begin)});
    for (u32 b = std::max(k, small_.pi(std::max<u64>(least, 1) - 1)) + 1; small_[b] <= last; ++b) {
      const u64 p = small_[b];
      const u128 n = divide(x, p);
      const Range in_segment = divisors_into(n, points);
      const Range leaves = in_segment & Range::after(below_c_leaves(parameters_, p, n), z);
      const i64 shift = 2 - i64{b};
      if (p >= target_.leaders.begin) {
        if (pass_.low) add_reflected(Reflection(parameters_, p, n), n, in_segment);
        if (!pass_.low) add(n, leaves, 1, shift);
      }
      if (leaves.empty() || p * p >= leaves.end) continue;
      // m = q·r with p < q < r. There is no room for a third factor.
      const u32 before = std::max(b, small_.pi((std::max<u64>(target_.leaders.begin, 1) - 1) / p));
      for (u32 i = before + 1; small_[i] * small_[i] < leaves.end && p * small_[i] < target_.leaders.end;
           ++i) {
        const u64 q = small_[i];
        add(divide(n, q), Range::after(std::max(q, (leaves.begin - 1) / q), (leaves.end - 1) / q), -1, shift);
      }
    }
  }

  void add_reflected(const Reflection& reflection, u128 n, Range in_segment) {
    if (!reflection.has_leaves()) return;
    const auto& [n_over_y, first, turn, n_over_turn] = reflection;
    add(n, in_segment & Range::after(n_over_y, std::min(first, n_over_turn)), 1);
    add(n, in_segment & Range::after(first, turn), 2);
    add(n, in_segment & Range::after(turn, n_over_turn), 1);
  }

  const Kernels& kernels_ = active_kernels();
  const Workspace& workspace_;
  const Parameters& parameters_;
  const SmallPrimes& small_;
  const Pass& pass_;
  Ticker& ticker_;
  PrimeSegments segments_;
  Tiles tiles_{workspace_.sizes()};
  std::optional<BitmapBuffer> span_;
  std::array<Place, kFilterBatch + sieve::kMaxLanes> places_;
  Target target_;
  PartSum part_;
  ChunkSum result_;
};

/// Cuts the points below y for the threads. Leaves crowd at the low end, so the chunks grow geometrically.
std::vector<Chunk> low_chunks(const Workspace& workspace, Range window, Range leaders) {
  const unsigned threads = workspace.team().threads;
  const double seconds = workspace.costs().seconds(Term::kLowAC, leaders.interval());
  const double count =
      threads == 1 ? 1 : std::clamp(seconds / kLeastChunkSeconds, 1.0, real(kChunksPerThread * threads));
  const double growth = std::pow(real(window.end) / real(window.begin), 1 / count);
  std::vector<Chunk> chunks;
  for (Range rest = window; !rest.empty(); rest.begin = chunks.back().range.end) {
    chunks.push_back({rest & Range{0, static_cast<u64>(real(rest.begin) * growth) + 2}});
  }
  return chunks;
}

/// Adds to the slices the leaves of one pass, and returns π at its end. The slices are ranges of p for the
/// points below y, and ranges of points for the others.
u64 make_pass(const Workspace& workspace, const Pass& pass, const std::vector<Range>& slices, Range points,
              u64 primes, Sums& sums) {
  const std::vector<Chunk> chunks = pass.low ? low_chunks(workspace, points, whole_of(slices))
                                             : workspace.chunks(slices, points, isqrt(points.end));
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, summer = std::make_unique<ChunkSummer>(workspace, pass, points, ticker)](u64 i) {
          return (*summer)(chunks[i].range);
        };
      },
      [&](u64 i, const ChunkSum& chunk) {
        for (std::size_t part = 0; part < chunk.parts.size(); ++part) {
          sums.slices[pass.low ? part : chunks[i].slice] +=
              chunk.parts[part].sum + chunk.parts[part].weight * primes;
        }
        primes += chunk.primes;
      });
  return primes;
}

/// Makes a pass for each block of the factors, and for each piece of A's p. C goes with the first piece.
void add_leaves(Workspace& workspace, bool low, const std::vector<Range>& slices, const EasyLeaves& leaves,
                Sums& sums) {
  const Parameters& parameters = workspace.parameters();
  const Sizes& sizes = workspace.sizes();
  const std::vector<Range> parts = low ? slices : std::vector{leaves.leaders};
  const bool fits = PrimeTable::footprint(leaves.factors.width()) <= workspace.block_bytes();
  const u64 span =
      std::min(sizes.prime_block_span, fits ? UINT64_MAX : prime_block_span(workspace.block_bytes()));
  // From y on, the first pass sieves the whole window, for the state at its end.
  bool needs_state = !low;
  if (needs_state) sums.state_at_begin = workspace.pi_before(leaves.points.begin);
  for (Range factors = leaves.factors; needs_state || !factors.empty(); factors.begin += span) {
    const Range block = factors & Range{0, factors.begin + span};
    Range points = needs_state ? leaves.points : leaves.points_of(parameters, block);
    if (points.empty()) continue;
    if (!low) points.begin = leaves.points.begin;
    const u64 primes_before = low ? workspace.pi_before(points.begin) : sums.state_at_begin;
    workspace.enter(Phase::kTables);
    const PrimeTable table(block, workspace.team());
    workspace.enter(Phase::kLeaves);

    Range rest = leaves.leaders & Range{parameters.x_star + 1, kBeyond};
    for (bool with_c = true; with_c || !rest.empty(); with_c = false, rest.begin += sizes.leader_span) {
      if (!with_c)
        points =
            points & Range{0, bound(divide(parameters.x, rest.begin), std::max(rest.begin, block.begin)) + 1};
      if (points.empty()) break;
      const PrimeTable a_leaders(rest & Range{0, rest.begin + sizes.leader_span}, workspace.team());
      const Pass pass{low, parts, a_leaders, with_c, table, leaves.most_m(parameters, block)};
      const u64 primes = make_pass(workspace, pass, slices, points, primes_before, sums);
      if (needs_state) sums.state_at_end = primes;
      needs_state = false;
    }
  }
}

/// Adds what the reflection gives without looking up a leaf, and the leaves' 2 − b.
void add_reflection_bounds(Workspace& workspace, const std::vector<Range>& slices, Range leaders,
                           Sums& sums) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  const u32 last = small.pi(std::min(leaders.end - 1, parameters.x_star));
  std::size_t slice = 0;
  for (u32 b = std::max(parameters.k, small.pi(leaders.begin - 1)) + 1; b <= last;) {
    std::vector<u32> numbers;
    std::vector<u64> points{parameters.y};
    for (; b <= last && points.size() + 4 <= workspace.sizes().points_at_once; ++b) {
      const Reflection reflection(parameters, small[b], divide(parameters.x, small[b]));
      if (!reflection.has_leaves()) continue;
      numbers.push_back(b);
      points.insert(points.end(),
                    {reflection.n_over_y, reflection.first, reflection.turn, reflection.n_over_turn});
    }
    if (numbers.empty()) break;
    const std::vector<u64> counts = workspace.pi_at(points);
    const i128 pi_y = counts[0];
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      while (small[numbers[i]] >= slices[slice].end) ++slice;
      const i128 pi_n_over_y = counts[1 + 4 * i];
      const i128 pi_first = counts[2 + 4 * i];
      const i128 pi_turn = counts[3 + 4 * i];
      const i128 pi_n_over_turn = counts[4 + 4 * i];
      // π(y)·π(n/y) − π(turn)·π(n/turn), and 2 − b for each of the primes from `first` to y.
      sums.slices[slice] +=
          pi_y * pi_n_over_y - pi_turn * pi_n_over_turn + (2 - i128{numbers[i]}) * (pi_y - pi_first);
    }
  }
}

}  // namespace

Sums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices) {
  Sums sums{0, std::vector<i128>(slices.size())};
  const EasyLeaves leaves =
      EasyLeaves::low(workspace.parameters(), whole_of(slices), workspace.probe().low_points);
  if (leaves.leaders.empty()) return sums;
  if (!workspace.probe().skips_start) add_reflection_bounds(workspace, slices, leaves.leaders, sums);
  add_leaves(workspace, true, slices, leaves, sums);
  return sums;
}

Sums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices) {
  Sums sums{0, std::vector<i128>(slices.size())};
  add_leaves(workspace, false, slices, EasyLeaves::high(workspace.parameters(), whole_of(slices)), sums);
  return sums;
}

}  // namespace primeherd::combinatorial
