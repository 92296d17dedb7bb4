#include "common/combinatorial/easy_runs.hpp"

namespace primeherd::combinatorial {
namespace {

/// The largest m that gives the prime p = x/n no leaf of C, for want of size.
u64 below_c_leaves(const Parameters& parameters, u64 p, u128 n) {
  return std::max({p, parameters.z / p, bound(n, p * p)});
}

/// The bounds of `Reflected`.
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

class RunFinder {
 public:
  RunFinder(const Workspace& workspace, const EasyPass& pass, Range points, Range leaders, EasyRunSink& sink,
            Ticker& ticker)
      : parameters_(workspace.parameters()),
        small_(workspace.small_primes()),
        pass_(pass),
        points_(points),
        leaders_(leaders),
        sink_(sink),
        ticker_(ticker) {}

  /// A has the primes q with p < q <= √(x/p). That bound is q <= u, so it matters only to low points.
  void add_a(Range leaders) {
    const u128 x = parameters_.x;
    const Range points = points_;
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
      add(p, n, Range::after(std::max(p, bound(least_product, p)), last), pass_.low ? 2 : 1);
    }
  }

  void add_c(Range leaders) {
    const auto& [x, y, z, x_star, k] = parameters_;
    const Range points = points_;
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
      if (p >= leaders_.begin) {
        if (pass_.low) add_reflected(p, n, in_segment);
        if (!pass_.low) add(p, n, leaves, 1, b);
      }
      if (leaves.empty() || p * p >= leaves.end) continue;
      // m = q·r with p < q < r. There is no room for a third factor.
      const u32 before = std::max(b, small_.pi((std::max<u64>(leaders_.begin, 1) - 1) / p));
      for (u32 i = before + 1; small_[i] * small_[i] < leaves.end && p * small_[i] < leaders_.end; ++i) {
        const u64 q = small_[i];
        add(p * q, divide(n, q), Range::after(std::max(q, (leaves.begin - 1) / q), (leaves.end - 1) / q), -1,
            b);
      }
    }
  }

 private:
  void add(u64 leader, u128 n, Range primes, i64 weight, u32 b = 0) {
    primes = primes & pass_.factors.range();
    if (primes.empty()) return;
    const Run run = pass_.factors.run(n, primes);
    ticker_.add(seconds::kRun);
    if (run.count != 0) sink_.add({run, weight, leader, b});
  }

  void add_reflected(u64 p, u128 n, Range in_segment) {
    const Reflection reflection(parameters_, p, n);
    if (!reflection.has_leaves()) return;
    const auto& [n_over_y, first, turn, n_over_turn] = reflection;
    add(p, n, in_segment & Range::after(n_over_y, std::min(first, n_over_turn)), 1);
    add(p, n, in_segment & Range::after(first, turn), 2);
    add(p, n, in_segment & Range::after(turn, n_over_turn), 1);
  }

  const Parameters& parameters_;
  const SmallPrimes& small_;
  const EasyPass& pass_;
  Range points_;
  Range leaders_;
  EasyRunSink& sink_;
  Ticker& ticker_;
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

}  // namespace

void for_each_run(const Workspace& workspace, const EasyPass& pass, std::size_t part, Range points,
                  Range leaders, EasyRunSink& sink, Ticker& ticker) {
  if (pass.factors.range().empty()) return;
  RunFinder finder(workspace, pass, points, leaders, sink, ticker);
  finder.add_a(pass.parts[part] & leaders);
  // A small p also leads runs with the larger leaders p·q.
  if (pass.with_c) finder.add_c(pass.parts[part] & Range{0, leaders.end});
}

void for_each_pass(Workspace& workspace, bool low, const std::vector<Range>& slices, const EasyLeaves& leaves,
                   const std::function<void(u64 point)>& start,
                   const std::function<void(const EasyPass&)>& visit) {
  const Parameters& parameters = workspace.parameters();
  const Sizes& sizes = workspace.sizes();
  const std::vector<Range> parts = low ? slices : std::vector{leaves.leaders};
  const bool fits = PrimeTable::footprint(leaves.factors.width()) <= workspace.block_bytes();
  const u64 span =
      std::min(sizes.prime_block_span, fits ? UINT64_MAX : prime_block_span(workspace.block_bytes()));
  // From y on, the first pass sieves the whole window, for the state at its end.
  bool needs_state = !low;
  if (needs_state) start(leaves.points.begin);
  for (Range factors = leaves.factors; needs_state || !factors.empty(); factors.begin += span) {
    const Range block = factors & Range{0, factors.begin + span};
    Range points = needs_state ? leaves.points : leaves.points_of(parameters, block);
    if (points.empty()) continue;
    if (low) start(points.begin);
    if (!low) points.begin = leaves.points.begin;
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
      visit({low, parts, a_leaders, with_c, table, leaves.most_m(parameters, block), points,
             low ? low_chunks(workspace, points, whole_of(slices))
                 : workspace.chunks(slices, points, isqrt(points.end)),
             needs_state});
      needs_state = false;
    }
  }
}

void for_each_reflection(
    const Workspace& workspace, const std::vector<Range>& slices, Range leaders, std::size_t most_points,
    const std::function<void(const std::vector<Reflected>&, const std::vector<u64>& points)>& visit) {
  const Parameters& parameters = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  const u32 last = small.pi(std::min(leaders.end - 1, parameters.x_star));
  std::size_t slice = 0;
  for (u32 b = std::max(parameters.k, small.pi(leaders.begin - 1)) + 1; b <= last;) {
    std::vector<Reflected> batch;
    std::vector<u64> points{parameters.y};
    for (; b <= last && points.size() + 4 <= most_points; ++b) {
      const Reflection reflection(parameters, small[b], divide(parameters.x, small[b]));
      if (!reflection.has_leaves()) continue;
      while (small[b] >= slices[slice].end) ++slice;
      const std::size_t at = points.size();
      batch.push_back({b, slice, at, at + 1, at + 2, at + 3});
      points.insert(points.end(),
                    {reflection.n_over_y, reflection.first, reflection.turn, reflection.n_over_turn});
    }
    if (!batch.empty()) visit(batch, points);
  }
}

}  // namespace primeherd::combinatorial
