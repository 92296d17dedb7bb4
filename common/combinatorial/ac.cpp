// A and C are sums of π(u) at points u = x/(p·m) up to √x. The primes around the points are sieved a segment
// at a time, and each p then looks up the run of its leaves that fall in the segment.

#include <cstring>

#include "common/combinatorial/densities.hpp"
#include "common/combinatorial/easy_runs.hpp"
#include "common/combinatorial/tiles.hpp"

namespace primeherd::combinatorial {
namespace {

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
class ChunkSummer final : private EasyRunSink {
 public:
  ChunkSummer(const Workspace& workspace, const EasyPass& pass, Ticker& ticker)
      : workspace_(workspace),
        parameters_(workspace.parameters()),
        pass_(pass),
        ticker_(ticker),
        segments_(pass.points, ticker, workspace.sizes()) {}

  ChunkSum operator()(Range chunk) {
    result_ = {std::vector<PartSum>(pass_.parts.size())};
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
    const u64 last_p = std::min(pass_.parts.back().end, isqrt(divide(parameters_.x, span.begin)));
    const bool has_products =
        pass_.with_c && span.begin < parameters_.z && pass_.parts.front().begin <= isqrt(parameters_.z);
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
    for (std::size_t i = 0; i < pass_.parts.size(); ++i) {
      part_ = {};
      for_each_run(workspace_, pass_, i, target.points, target.leaders, *this, ticker_);
      result_.parts[i].sum += tiles_.take() + part_.sum + part_.weight * primes_before;
      result_.parts[i].weight += part_.weight;
    }
  }

  void add(const EasyRun& found) override {
    const auto& [run, weight, leader, b] = found;
    const auto count = static_cast<i64>(run.count);
    const i64 shift = b == 0 ? 0 : 2 - i64{b};
    ticker_.add((target_.is_span ? seconds::kFarLeaf : seconds::kTiledLeaf) * real(count));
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

  const Kernels& kernels_ = active_kernels();
  const Workspace& workspace_;
  const Parameters& parameters_;
  const EasyPass& pass_;
  Ticker& ticker_;
  PrimeSegments segments_;
  Tiles tiles_{workspace_.sizes()};
  std::optional<BitmapBuffer> span_;
  std::array<Place, kFilterBatch + sieve::kMaxLanes> places_;
  Target target_;
  PartSum part_;
  ChunkSum result_;
};

void add_leaves(Workspace& workspace, bool low, const std::vector<Range>& slices, const EasyLeaves& leaves,
                Sums& sums) {
  u64 primes_before = 0;
  const auto start = [&](u64 point) { primes_before = workspace.pi_before(point); };
  for_each_pass(workspace, low, slices, leaves, start, [&](const EasyPass& pass) {
    u64 primes = primes_before;
    run_in_order(
        workspace.team(), pass.chunks.size(),
        [&](Ticker& ticker) {
          return [&, summer = std::make_unique<ChunkSummer>(workspace, pass, ticker)](u64 i) {
            return (*summer)(pass.chunks[i].range);
          };
        },
        [&](u64 i, const ChunkSum& chunk) {
          for (std::size_t part = 0; part < chunk.parts.size(); ++part)
            sums.slices[pass.slice_of(pass.chunks[i], part)] +=
                chunk.parts[part].sum + chunk.parts[part].weight * primes;
          primes += chunk.primes;
        });
    if (!pass.gives_state) return;
    sums.state_at_begin = primes_before;
    sums.state_at_end = primes;
  });
}

/// Adds π(y)·π(n/y) − π(turn)·π(n/turn) for each p, and 2 − b for each of the primes from `first` to y.
void add_reflection_bounds(Workspace& workspace, const std::vector<Range>& slices, Range leaders,
                           Sums& sums) {
  for_each_reflection(workspace, slices, leaders, workspace.sizes().points_at_once,
                      [&](const std::vector<Reflected>& batch, const std::vector<u64>& points) {
                        const std::vector<u64> pi = workspace.pi_at(points);
                        const i128 pi_y = pi[0];
                        for (const Reflected& p : batch)
                          sums.slices[p.slice] += pi_y * pi[p.n_over_y] -
                                                  i128{pi[p.turn]} * pi[p.n_over_turn] +
                                                  (2 - i128{p.b}) * (pi_y - pi[p.first]);
                      });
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
