// The terms that look up F at their points. A leaf of A or B adds f(x/n·m)·F(u), and one of C has
// F(u) − F(p − 1) + f(1) in place of F(u).

#include "common/combinatorial/b_runs.hpp"
#include "common/combinatorial/classes/leaf_adder.hpp"
#include "common/combinatorial/classes/tables.hpp"
#include "common/combinatorial/classes/terms.hpp"
#include "common/combinatorial/easy_runs.hpp"

namespace primeherd::combinatorial::classes {
namespace {

/// A chunk is summed as if no prime came before it. Those then add their product with `weights`.
struct PartSum {
  Totals sum;
  Counts weights;

  /// Takes in the leaves of a segment, before which the chunk has these primes.
  void add_segment(LeafAdder& adder, const Counts& segment_weights, const Counts& primes) {
    sum += adder.take();
    sum.add_product(segment_weights, primes);
    weights += segment_weights;
  }

  [[nodiscard]] Totals after(const Counts& primes) const { return sum + weights * primes; }
};

struct ChunkSum {
  std::vector<PartSum> parts;
  Counts primes;
};

class EasySummer final : private EasyRunSink {
 public:
  EasySummer(const Workspace& workspace, const SmallClasses& small, const EasyPass& pass, Ticker& ticker)
      : workspace_(workspace),
        small_(small),
        pass_(pass),
        ticker_(ticker),
        segments_(pass.points, ticker, workspace.sizes()),
        adder_(workspace.sizes()) {}

  ChunkSum operator()(Range chunk) {
    ChunkSum result{std::vector<PartSum>(pass_.parts.size())};
    segments_.start(chunk);
    while (const PrimeSegment* segment = segments_.next()) {
      const Row& primes = adder_.rank(segment->bitmap, segment->bytes);
      for (std::size_t i = 0; i < result.parts.size(); ++i) {
        part_ = &result.parts[i];
        weights_ = {};
        for_each_run(workspace_, pass_, i, segment->range, {0, kBeyond}, *this, ticker_);
        part_->add_segment(adder_, weights_, result.primes);
      }
      result.primes += primes;
    }
    return result;
  }

 private:
  void add(const EasyRun& found) override {
    ticker_.add(seconds::kTiledLeaf * real(static_cast<i64>(found.run.count)));
    if (found.b == 0) return adder_.add(found.run, found.leader, found.weight, weights_);
    Counts own;
    adder_.add(found.run, found.leader, found.weight, own);
    part_->sum.add_product(own, Counts::unit(0) - small_.first(found.b - 1));
    weights_ += own;
  }

  const Workspace& workspace_;
  const SmallClasses& small_;
  const EasyPass& pass_;
  Ticker& ticker_;
  PrimeSegments segments_;
  LeafAdder adder_;
  /// The part whose runs are being added, and their weights in the present segment.
  PartSum* part_ = nullptr;
  Counts weights_;
};

SmallClasses small_classes_of(const Workspace& workspace) {
  return {workspace.small_primes(), workspace.small_primes().pi(workspace.parameters().x_star)};
}

void add_leaves(Workspace& workspace, const SmallClasses& small, bool low, const std::vector<Range>& slices,
                const EasyLeaves& leaves, ClassSums& sums) {
  Counts primes_before;
  const auto start = [&](u64 point) { primes_before = primes_up_to(workspace, point - 1); };
  for_each_pass(workspace, low, slices, leaves, start, [&](const EasyPass& pass) {
    Counts primes = primes_before;
    run_in_order(
        workspace.team(), pass.chunks.size(),
        [&](Ticker& ticker) {
          return [&, summer = std::make_unique<EasySummer>(workspace, small, pass, ticker)](u64 i) {
            return (*summer)(pass.chunks[i].range);
          };
        },
        [&](u64 i, const ChunkSum& chunk) {
          for (std::size_t part = 0; part < chunk.parts.size(); ++part)
            sums.slices[pass.slice_of(pass.chunks[i], part)] += chunk.parts[part].after(primes);
          primes += chunk.primes;
        });
    if (!pass.gives_state) return;
    sums.state_at_begin = digest_of(primes_before);
    sums.state_at_end = digest_of(primes);
  });
}

/// Adds f(p)·(F(y)·F(n/y) − F(turn)·F(n/turn) + (F(y) − F(first))·(f(1) − F(p − 1))) for each p.
void add_reflection_bounds(Workspace& workspace, const SmallClasses& small, const std::vector<Range>& slices,
                           Range leaders, ClassSums& sums) {
  for_each_reflection(
      workspace, slices, leaders, points_at_once(workspace.sizes()),
      [&](const std::vector<Reflected>& batch, const std::vector<u64>& points) {
        const std::vector<Counts> at = primes_at(workspace, points);
        const Counts& at_y = at[0];
        for (const Reflected& p : batch) {
          const Totals bounds = at_y * at[p.n_over_y] - at[p.turn] * at[p.n_over_turn];
          const Totals shifts = (at_y - at[p.first]) * (Counts::unit(0) - small.first(p.b - 1));
          sums.slices[p.slice].add_times(1, class_of(workspace.small_primes()[p.b]), bounds + shifts);
        }
      });
}

ChunkSum sum_points(PointRuns& runs, LeafAdder& adder, Range chunk) {
  ChunkSum result{std::vector<PartSum>(1)};
  runs.start(chunk);
  while (const PrimeSegment* segment = runs.next()) {
    const Row& primes = adder.rank(segment->bitmap, segment->bytes);
    Counts weights;
    runs.for_each_run(*segment, [&](const Run& run) { adder.add(run, 1, 1, weights); });
    result.parts.front().add_segment(adder, weights, result.primes);
    result.primes += primes;
  }
  return result;
}

}  // namespace

ClassSums sum_low_ac(Workspace& workspace, const std::vector<Range>& slices) {
  ClassSums sums{{}, std::vector<Totals>(slices.size())};
  const EasyLeaves leaves = EasyLeaves::low(workspace.parameters(), whole_of(slices));
  if (leaves.leaders.empty()) return sums;
  const SmallClasses small = small_classes_of(workspace);
  add_reflection_bounds(workspace, small, slices, leaves.leaders, sums);
  add_leaves(workspace, small, true, slices, leaves, sums);
  return sums;
}

ClassSums sum_high_ac(Workspace& workspace, const std::vector<Range>& slices) {
  ClassSums sums{{}, std::vector<Totals>(slices.size())};
  add_leaves(workspace, small_classes_of(workspace), false, slices,
             EasyLeaves::high(workspace.parameters(), whole_of(slices)), sums);
  return sums;
}

ClassSums sum_b(Workspace& workspace, const std::vector<Range>& slices) {
  const Range window = whole_of(slices);
  ClassSums sums{{}, std::vector<Totals>(slices.size())};
  Counts primes = primes_up_to(workspace, window.begin - 1);
  sums.state_at_begin = digest_of(primes);
  const std::vector<Chunk> chunks = workspace.chunks(slices, window, isqrt(window.end));
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return
            [&, runs = std::make_unique<PointRuns>(workspace.parameters(), workspace.sizes(), window, ticker),
             adder = std::make_unique<LeafAdder>(workspace.sizes())](u64 i) {
              return sum_points(*runs, *adder, chunks[i].range);
            };
      },
      [&](u64 i, const ChunkSum& chunk) {
        sums.slices[chunks[i].slice] += chunk.parts.front().after(primes);
        primes += chunk.primes;
      });
  sums.state_at_end = digest_of(primes);
  return sums;
}

}  // namespace primeherd::combinatorial::classes
