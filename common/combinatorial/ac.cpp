// A and C are sums of π(u) at points u = x/(p·m) up to √x. The primes around the points are sieved a segment
// at a time, and each p then looks up the run of its leaves that fall in the segment.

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

class ChunkSummer {
 public:
  ChunkSummer(const Workspace& workspace, const Pass& pass, Range window, Ticker& ticker)
      : parameters_(workspace.parameters()),
        small_(workspace.small_primes()),
        pass_(pass),
        ticker_(ticker),
        segments_(window, ticker) {}

  ChunkSum operator()(Range chunk) {
    ChunkSum result{std::vector<PartSum>(pass_.leaders.size())};
    segments_.start(chunk);
    while ((segment_ = segments_.next()) != nullptr) {
      for (std::size_t i = 0; i < pass_.leaders.size() && !pass_.factors.range().empty(); ++i) {
        part_ = {};
        add_a(pass_.leaders[i]);
        if (pass_.with_c) add_c(pass_.leaders[i]);
        result.parts[i].sum += part_.sum + part_.weight * result.primes;
        result.parts[i].weight += part_.weight;
      }
      result.primes += segment_->count;
    }
    return result;
  }

 private:
  /// Adds weight·(π(n/q) + shift) for the primes q of a range, whose points lie in the segment.
  void add(u128 n, Range primes, i64 weight, i64 shift = 0) {
    primes = primes & pass_.factors.range();
    if (primes.empty()) return;
    const Run run = pass_.factors.run(n, primes);
    ticker_.add(seconds::kRun + seconds::kLeaf * real(static_cast<i64>(run.count)));
    if (run.count == 0) return;
    const RunSum found = kernels_.look_up(run, segment_->bitmap);
    part_.sum += weight * (found.members + shift * found.weight);
    part_.weight += weight * found.weight;
  }

  /// A has the primes q with p < q <= √(x/p). That bound is q <= u, so it matters only to low points.
  void add_a(Range leaders) {
    const u128 x = parameters_.x;
    const Range points = segment_->range;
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
    const Range points = segment_->range;
    // A leaf has u < p², and p < m <= z. Only the reflection looks beyond p².
    const u64 least =
        std::max({leaders.begin, bound(divide(x, points.end), z), pass_.low ? 0 : isqrt(points.begin)});
    const u64 last = std::min({leaders.end - 1, x_star, isqrt(divide(x, points.begin))});
    for (u32 b = std::max(k, small_.pi(std::max<u64>(least, 1) - 1)) + 1; small_[b] <= last; ++b) {
      const u64 p = small_[b];
      const u128 n = divide(x, p);
      const Range in_segment = divisors_into(n, points);
      const Range leaves = in_segment & Range::after(below_c_leaves(parameters_, p, n), z);
      const i64 shift = 2 - i64{b};
      if (pass_.low) {
        add_reflected(Reflection(parameters_, p, n), n, in_segment);
      } else {
        add(n, leaves, 1, shift);
      }
      if (leaves.empty()) continue;
      // m = q·r with p < q < r. There is no room for a third factor.
      for (u32 i = b + 1; small_[i] * small_[i] < leaves.end; ++i) {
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
  const Parameters& parameters_;
  const SmallPrimes& small_;
  const Pass& pass_;
  Ticker& ticker_;
  PrimeSegments segments_;
  const PrimeSegment* segment_ = nullptr;
  PartSum part_;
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

/// Adds the leaves with points in the window, and with their last factor in `factors`, to the slices. They
/// are ranges of p for the points below y, and ranges of points for the others.
void add_leaves(Workspace& workspace, bool low, const std::vector<Range>& slices, Range window, Range leaders,
                Range factors, Sums& sums) {
  const Parameters& parameters = workspace.parameters();
  const u64 primes_before = workspace.pi(window.begin - 1);
  const std::vector<Range> parts = low ? slices : std::vector{leaders};
  bool first_pass = true;
  workspace.for_each_block(factors, [&](const Block& block) {
    // A's p are listed a piece at a time. C goes with the first piece.
    Range rest = leaders & Range{parameters.x_star + 1, kBeyond};
    bool with_c = true;
    do {
      const PrimeTable a_leaders(rest & Range{0, rest.begin + kLeaderSpan}, workspace.team());
      const Pass pass{low, parts, a_leaders, with_c, block.primes};
      // Only the first pass needs to sieve the whole window, for the state at its end.
      const u64 least_p = with_c ? leaders.begin : rest.begin;
      const u64 highest = bound(divide(parameters.x, least_p), std::max(least_p, block.range.begin));
      const Range points = first_pass ? window : window & Range{0, highest + 1};
      const std::vector<Chunk> chunks =
          low ? low_chunks(workspace, points, leaders) : workspace.chunks(slices, points.end);
      u64 primes = primes_before;
      run_in_order(
          workspace.team(), chunks.size(),
          [&](Ticker& ticker) {
            return [&, summer = std::make_unique<ChunkSummer>(workspace, pass, points, ticker)](u64 i) {
              return (*summer)(chunks[i].range);
            };
          },
          [&](u64 i, const ChunkSum& chunk) {
            for (std::size_t part = 0; part < parts.size(); ++part) {
              sums.slices[low ? part : chunks[i].slice] +=
                  chunk.parts[part].sum + chunk.parts[part].weight * primes;
            }
            primes += chunk.primes;
          });
      if (first_pass && !low) {
        sums.state_at_begin = primes_before;
        sums.state_at_end = primes;
      }
      first_pass = with_c = false;
      rest.begin += kLeaderSpan;
    } while (!rest.empty());
  });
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
    for (; b <= last && points.size() + 4 <= kMaxPoints; ++b) {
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
      const u64* const own = &counts[1 + 4 * i];
      sums.slices[slice] += pi_y * own[0] - i128{own[2]} * own[3] + (2 - i128{numbers[i]}) * (pi_y - own[1]);
    }
  }
}

}  // namespace

Sums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  Sums sums{0, std::vector<i128>(slices.size())};
  // A leaf below y has x/(p·z) < y. One of C also has x/(p·z) < p².
  const u64 least_p = std::max({u64{7}, bound(x / z, y), std::min(x_star, icbrt(x / z))});
  const Range leaders = whole_of(slices) & Range{least_p, kBeyond};
  if (leaders.empty()) return sums;
  add_reflection_bounds(workspace, slices, leaders, sums);

  // With n = x/p, a prime is looked up only if it is above p and n/y, and at most √n + 2. A product q·r is at
  // most z, and needs p² < z.
  const u128 most_n = x / leaders.begin;
  const u128 least_n = x / (leaders.end - 1);
  Range window{std::max<u64>(isqrt(least_n), 3) - 3, std::min(y, bound(most_n, leaders.begin) + 1)};
  Range factors = Range::after(leaders.begin, std::min(y, isqrt(most_n) + 2));
  if (leaders.begin <= isqrt(z)) {
    window.begin = std::min(window.begin, bound(x / isqrt(z), z));
  } else {
    factors.begin = std::max(factors.begin, bound(least_n, y));
  }
  window.begin = std::max<u64>(window.begin, 6);
  if (!window.empty()) add_leaves(workspace, true, slices, window, leaders, factors, sums);
  return sums;
}

Sums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  Sums sums{0, std::vector<i128>(slices.size())};
  const Range window = whole_of(slices);
  // A leaf has p > x* or p² > u, and p < m <= z.
  const u64 least_p = std::max(std::min(x_star, isqrt(window.begin)), bound(x / window.end, z));
  const Range leaders{least_p, std::min(icbrt(x), isqrt(x / window.begin)) + 1};
  const Range factors = Range::after(least_p, std::min(y, bound(x / window.begin, least_p)));
  add_leaves(workspace, false, slices, window, leaders, factors, sums);
  return sums;
}

}  // namespace primeherd::combinatorial
