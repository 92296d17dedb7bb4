// D by class is the sum of −μ(m)·f(p·m)·φ(u, b − 1), where φ adds f(n) for each number n that it would count.
// Each segment is sieved prime by prime, and a prime's leaves are looked up just before it is struck.

#include <utility>

#include "common/combinatorial/classes/leaf_adder.hpp"
#include "common/combinatorial/classes/phi.hpp"
#include "common/combinatorial/classes/tables.hpp"
#include "common/combinatorial/classes/terms.hpp"
#include "common/combinatorial/hard_leaves.hpp"
#include "common/combinatorial/stages.hpp"

namespace primeherd::combinatorial::classes {
namespace {

/// With more leaves of one prime than this, ranking a segment is quicker than adding up its lines.
constexpr double kMostUnrankedLeaves = 200;

/// So that a chunk's survivors of one class fit 32 bits.
constexpr u64 kWidestChunk = u64{kWordSpan} << 31;

/// Merging a chunk multiplies two values for each prime, so it pays to have chunks as long as a plain count
/// would with this many times the primes.
constexpr u64 kMergeFactor = 8;

/// A chunk is summed as if no number came before it. Those that outlive the primes before the b-th then add
/// their product with `weights[b]`.
struct ChunkSum {
  Totals sum;
  std::vector<Counts> weights;
  std::vector<ByClass<u32>> survivors;
};

class ChunkSummer {
 public:
  ChunkSummer(const Workspace& workspace, const HardPass& pass, Ticker& ticker)
      : workspace_(workspace),
        small_(workspace.small_primes()),
        least_m_(pass.least_m),
        ticker_(ticker),
        leaves_(workspace, pass),
        adder_(workspace.sizes()) {}

  ChunkSum operator()(Range chunk) {
    const u32 first = workspace_.parameters().k + 1;
    u32 last = last_leader(workspace_, chunk.begin, least_m_);
    result_ = {{}, std::vector<Counts>(last + 1), std::vector<ByClass<u32>>(last + 1)};
    start(chunk.begin, first, last);
    for (Range rest = chunk; !rest.empty() && last >= first;
         last = last_leader(workspace_, rest.begin, least_m_)) {
      const u64 low = rest.begin / kWordSpan * kWordSpan;
      const Range points = rest & Range{0, low + kSegmentSpan};
      open(low, points);
      for (u32 b = first; b <= last; b = kernels_.strike(sieve_, b, last)) {
        if (sieve_.next_leaf[b] < points.end) add_leaves(b);
      }
      ticker_.add(strike_seconds(real(small_[last])) * (1 + seconds::kStepShare) * real(points.width()));
      rest.begin = points.end;
    }
    result_.sum += adder_.take();
    return std::move(result_);
  }

 private:
  void start(u64 begin, u32 first, u32 last) {
    leaves_.start(begin, last, ticker_);
    hits_.resize(last + 1);
    for (u32 b = first; b <= last; ++b) hits_[b] = first_hits(small_[b], begin / kWordSpan * kWordSpan);
    sieve_ = {.lines = lines_.data(),
              .pages = pages_.data(),
              .primes = small_.data(),
              .hits = hits_.data(),
              .survivors = result_.survivors.data(),
              .next_leaf = leaves_.next_leaf()};
  }

  void open(u64 low, Range points) {
    sieve_.segment = {low, bits_.at<u32>()};
    sieve_.bytes = static_cast<u32>(bitmap_bytes(points.end - low));
    sieve_.end = points.end;
    small_.presieve(sieve_.segment, sieve_.bytes);
    sieve_.segment.keep_only(points, sieve_.bytes + 4);
    kernels_.count_lines(sieve_);
  }

  void add_leaves(u32 b) {
    const u64 p = small_[b];
    const u128 n = divide(workspace_.parameters().x, p);
    const Range members = leaves_.members_below(b, n, sieve_.end);
    const double leaves = real(static_cast<i64>(members.width())) * kMemberShare;
    const bool ranks = leaves * kSegmentBytes > kMostUnrankedLeaves * sieve_.bytes;
    if (ranks) adder_.rank(sieve_.segment, sieve_.bytes);
    Counts weights;
    leaves_.take(b, n, members, [&](const Run& run) {
      if (ranks) adder_.add(run, p, 1, weights);
      if (!ranks) adder_.add(run, p, sieve_, weights);
    });
    result_.sum.add_product(weights, result_.survivors[b]);
    result_.weights[b] += weights;
    ticker_.add(seconds::kQueuedRun + leaves * (seconds::kFilteredLeaf + seconds::kLoneLeaf));
  }

  const ClassKernels& kernels_ = active_class_kernels();
  const Workspace& workspace_;
  const SmallPrimes& small_;
  u64 least_m_;
  Ticker& ticker_;
  HardLeaves leaves_;
  LeafAdder adder_;
  Buffer bits_{kSegmentBytes + kPaddingBytes};
  std::array<Row, kSegmentWords / kLineWords + 1> lines_;
  std::array<Row, kSegmentWords / kLineWords / kPageLines + 1> pages_;
  std::vector<std::array<u32, 8>> hits_;
  ClassStrikes sieve_;
  ChunkSum result_;
};

/// Of φ(point − 1, b − 1), for every b that the tasks on both sides of the point need.
u64 digest(const Workspace& workspace, u64 point, const std::vector<Counts>& phi) {
  u64 digest = 0;
  for (u32 b = workspace.parameters().k + 1, last = last_leader(workspace, point, 0); b <= last; ++b)
    digest = digest_of(phi[b], digest);
  return digest;
}

/// Adds the leaves of a pass to the slices. `phi` holds φ(·, b − 1) just below its stage, and is returned as
/// the sieve leaves it.
std::vector<Counts> make_pass(const Workspace& workspace, const std::vector<Range>& slices,
                              const HardPass& pass, std::vector<Counts> phi, ClassSums& sums) {
  std::vector<Chunk> chunks;
  for (const Chunk& chunk : workspace.chunks(slices, pass.points, kMergeFactor * pass.last_prime)) {
    for (Range rest = chunk.range; !rest.empty(); rest.begin += kWidestChunk)
      chunks.push_back({rest & Range{0, rest.begin + kWidestChunk}, chunk.slice});
  }
  run_in_order(
      workspace.team(), chunks.size(),
      [&](Ticker& ticker) {
        return [&, summer = std::make_unique<ChunkSummer>(workspace, pass, ticker)](u64 i) {
          return (*summer)(chunks[i].range);
        };
      },
      [&](u64 i, const ChunkSum& chunk) {
        Totals& sum = sums.slices[chunks[i].slice] += chunk.sum;
        for (std::size_t b = 0; b < chunk.weights.size(); ++b) {
          sum.add_product(chunk.weights[b], phi[b]);
          phi[b] += chunk.survivors[b];
        }
      });
  return phi;
}

}  // namespace

WorkingMemory more_memory_for_d(const Parameters& parameters) {
  const u64 primes = sieve::most_primes_up_to(parameters.x_star) + 1;
  // The ranks by class are as large as the recursion's bitmaps, which are half of its tables.
  const u64 start = phi_footprint(static_cast<u64>(extent(parameters, Term::kD).end)) / 2 +
                    FirstPhi::footprint() + primes * sizeof(u32);
  return {3 * primes * sizeof(Counts),
          LeafAdder::footprint() + sizeof(ChunkSummer) +
              kResultsPerThread * primes * (sizeof(Counts) + sizeof(ByClass<u32>)),
          start};
}

ClassSums sum_d(Workspace& workspace, const std::vector<Range>& slices) {
  const Range window = whole_of(slices);
  const u32 k = workspace.parameters().k;
  const u32 last = last_leader(workspace, window.begin, 0);
  ClassSums sums{{}, std::vector<Totals>(slices.size())};
  if (last <= k) return sums;
  std::vector<Counts> phi =
      phi_by_class(std::max<u64>(window.begin, 1) - 1, last, workspace.small_primes(), k, workspace.team());
  sums.state_at_begin = digest(workspace, window.begin, phi);

  std::vector<Counts> phi_before_stage;
  for_each_pass(workspace, window, [&](const HardPass& pass) {
    if (pass.is_first) phi_before_stage = std::exchange(phi, {});
    std::vector<Counts> passed = make_pass(workspace, slices, pass, phi_before_stage, sums);
    if (pass.is_first) phi = std::move(passed);
  });
  sums.state_at_end = digest(workspace, window.end, phi);
  return sums;
}

}  // namespace primeherd::combinatorial::classes
