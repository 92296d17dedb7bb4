#pragma once
// The order in which the leaves of A and C are gone through, whatever is then looked up at their points.

#include "common/combinatorial/easy_leaves.hpp"
#include "common/combinatorial/workspace.hpp"

namespace primeherd::combinatorial {

/// The leaves for which the primes around some points are sieved once.
struct EasyPass {
  /// Whether the points are those below y.
  bool low;
  /// Ranges of p that are summed apart: the slices if `low`, and otherwise just one.
  const std::vector<Range>& parts;
  /// The p of A that this pass takes.
  const PrimeTable& a_leaders;
  /// Whether this pass takes C too.
  bool with_c;
  /// The last factors of the m that it takes.
  const PrimeTable& factors;
  /// No such m is larger.
  u64 most_m;

  Range points;
  std::vector<Chunk> chunks;
  /// Whether it ends where the task does, so that it gives the state there.
  bool gives_state;

  /// The slice to which a chunk's part belongs.
  [[nodiscard]] std::size_t slice_of(const Chunk& chunk, std::size_t part) const {
    return low ? part : chunk.slice;
  }
};

/// Makes a pass for each block of the factors, and for each piece of A's p. `start` is called while nothing
/// holds memory, with the first point of the passes that follow.
void for_each_pass(Workspace& workspace, bool low, const std::vector<Range>& slices, const EasyLeaves& leaves,
                   const std::function<void(u64 point)>& start,
                   const std::function<void(const EasyPass&)>& visit);

/// Leaves x/(leader·q) for some primes q, each of which adds `weight` times the primes up to its point.
struct EasyRun {
  /// Not empty.
  Run run;
  i64 weight = 0;
  /// p, or in C also p times another prime.
  u64 leader = 0;
  /// Unless it is 0, p is the b-th prime, and each leaf counts 1 in place of the primes below p.
  u32 b = 0;
};

class EasyRunSink {
 public:
  virtual ~EasyRunSink() = default;
  virtual void add(const EasyRun& run) = 0;
};

/// Hands on the runs of a part of the pass whose points and leaders are in these ranges.
void for_each_run(const Workspace& workspace, const EasyPass& pass, std::size_t part, Range points,
                  Range leaders, EasyRunSink& sink, Ticker& ticker);

/// The leaves of C below y whose m is a prime q have first < q <= y. Those beyond `turn` are reflected:
///   Σ π(n/q) over turn < q <= y  =  π(y)·π(n/y) − π(turn)·π(n/turn) + Σ π(n/r) over n/y < r <= n/turn.
/// There are far fewer primes r than q, and most of them are leaves already. The runs hold the last sum, and
/// leave the rest to `for_each_reflection`.
struct Reflected {
  u32 b = 0;
  std::size_t slice = 0;
  /// Indices of the points.
  std::size_t n_over_y = 0, first = 0, turn = 0, n_over_turn = 0;
};

/// Hands on the p of a task of kLowAC that have such leaves, with at most so many points at a time. The first
/// point is y.
void for_each_reflection(
    const Workspace& workspace, const std::vector<Range>& slices, Range leaders, std::size_t most_points,
    const std::function<void(const std::vector<Reflected>&, const std::vector<u64>& points)>& visit);

}  // namespace primeherd::combinatorial
