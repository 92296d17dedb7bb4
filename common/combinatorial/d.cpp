// D is the sum of −μ(m)·φ(u, b − 1) over the leaves (b, m) whose point u = x/(p·m) is at least p², where p is
// the b-th prime. Each segment of points is sieved prime by prime. Just before p is struck, the numbers that
// are left are those that φ(·, b − 1) counts, so that is when p's leaves are looked up.

#include <cstring>

#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/workspace.hpp"
#include "common/numbers/lasting.hpp"

namespace primeherd::combinatorial {
namespace {

/// The patterns of the primes from 7 to kPatternLimit, indexed by b.
const Pattern* patterns() {
  struct Patterns {
    std::vector<Pattern> patterns{kWheelPrimes + 1};
    std::vector<Buffer> buffers;
  };
  static const Patterns& all = *lasting([] {
    Patterns made;
    for (const u32 prime : sieve::primes_between(5, kPatternLimit)) {
      const u32 period = round_up(kStepBytes, prime);
      const Bitmap bitmap{0, made.buffers.emplace_back(period + kStepBytes).at<u32>()};
      std::memset(bitmap.bytes(), 0xFF, period + kStepBytes);
      erase_multiples(bitmap, period + kStepBytes, prime);
      made.patterns.push_back({period, bitmap.bytes()});
    }
    return made;
  }());
  return all.patterns.data();
}

/// The last b that may have a leaf with a point from `point` on, and an m from `least_m` on.
u32 last_leader(const Workspace& workspace, u64 point, u64 least_m) {
  const Parameters& parameters = workspace.parameters();
  const u128 most_product = divide(parameters.x, std::max<u64>(point, 1));
  return workspace.small_primes().pi(
      std::min({parameters.x_star, isqrt(most_product), bound(most_product, least_m)}));
}

/// Of φ(point − 1, b − 1), for every b that the tasks on both sides of the point need.
u64 digest(const Workspace& workspace, u64 point, const std::vector<u64>& phi) {
  u64 digest = 0;
  for (u32 b = workspace.parameters().k + 1, last = last_leader(workspace, point, 0); b <= last; ++b) {
    // Each step is one-to-one, so a single wrong value always shows.
    digest = (std::rotl(digest, 23) ^ phi[b]) * 0x9E3779B97F4A7C15;
  }
  return digest;
}

/// A chunk is summed as if no number came before it. Each of those that outlives the primes before the b-th
/// then adds `weights[b]`.
struct ChunkSum {
  i128 sum = 0;
  std::vector<i64> weights;
  /// The chunk's own numbers that outlive them; complete for the b that later chunks need.
  std::vector<u64> survivors;
};

class ChunkSummer {
 public:
  /// `least_m` is a bound on the block's m, by which fewer primes need to be struck.
  ChunkSummer(const Workspace& workspace, const Block& block, u64 least_m, Ticker& ticker)
      : workspace_(workspace),
        parameters_(workspace.parameters()),
        small_(workspace.small_primes()),
        block_(block),
        least_m_(least_m),
        last_mixed_(small_.pi(isqrt(parameters_.z))),
        ticker_(ticker) {}

  ChunkSum operator()(Range chunk) {
    const u32 first = parameters_.k + 1;
    u32 last = last_leader(workspace_, chunk.begin, least_m_);
    result_ = {0, std::vector<i64>(last + 1), std::vector<u64>(last + 1)};
    start(chunk, last);
    for (Range rest = chunk; !rest.empty() && last >= first;
         last = last_leader(workspace_, rest.begin, least_m_)) {
      const u64 low = rest.begin / kByteSpan * kByteSpan;
      const Range points = rest & Range{0, low + kSegmentSpan};
      open_segment(low, points);
      for (u32 b = first; b <= last; b = kernels_.strike(sieve_, b, last)) {
        if (next_leaf_[b] < points.end) add_leaves(b);
      }
      ticker_.add(strike_seconds(real(small_[last])) * real(points.width()));
      rest.begin = points.end;
    }
    return std::move(result_);
  }

 private:
  void start(Range chunk, u32 last) {
    hits_.resize(last + 1);
    next_leaf_.resize(last + 1);
    unanswered_.resize(last + 1);
    const auto& [x, y, z, x_star, k] = parameters_;
    for (u32 b = k + 1; b <= last; ++b) {
      const u64 p = small_[b];
      const u128 n = divide(x, p);
      hits_[b] = first_hits(p, chunk.begin / kByteSpan * kByteSpan);
      const Range leaves = Range::after(std::max(p, z / p), b <= last_mixed_ ? z : y);
      unanswered_[b] = leaves & block_.range & divisors_into(n, {std::max(chunk.begin, p * p), chunk.end});
      next_leaf_[b] = unanswered_[b].empty() ? kBeyond : bound(n, unanswered_[b].end - 1);
      if (b % 1024 == 0) ticker_.check();
    }
    sieve_.line_members = line_members_.data();
    sieve_.primes = small_.data();
    sieve_.patterns = patterns();
    sieve_.hits = hits_.data();
    sieve_.survivors = result_.survivors.data();
    sieve_.next_leaf = next_leaf_.data();
  }

  void open_segment(u64 low, Range points) {
    sieve_.segment = buffer_.at(low);
    sieve_.bytes = static_cast<u32>(bitmap_bytes(points.end - low));
    sieve_.end = points.end;
    small_.presieve(sieve_.segment, sieve_.bytes);
    sieve_.segment.keep_only(points, sieve_.bytes + 4);
    kernels_.count(sieve_);
  }

  /// Adds the b-th prime's leaves in the segment. They are those with its largest unanswered m.
  void add_leaves(u32 b) {
    const u128 n = divide(parameters_.x, small_[b]);
    Range& unanswered = unanswered_[b];
    const Range members{std::max(unanswered.begin, bound(n, sieve_.end) + 1), unanswered.end};
    RunSum sum;
    u64 next_m = 0;
    if (b <= last_mixed_) {
      next_m = add_rough(b, n, members, sum);
    } else {
      next_m = add_primes(n, members, sum);
    }
    result_.sum += sum.members + i128{sum.weight} * static_cast<i64>(result_.survivors[b]);
    result_.weights[b] += sum.weight;
    unanswered.end = next_m + 1;
    next_leaf_[b] = unanswered.empty() ? kBeyond : bound(n, next_m);
  }

  /// Each of these looks up the leaves whose m is in a range, and returns a number below the range that is at
  /// least the next m.
  u64 add_primes(u128 n, Range members, RunSum& sum) {
    const Run run = block_.primes.run(n, members);
    look_up(run, prepare(run.count > kernels_.few_leaves), sum);
    const std::size_t before = run.entries - block_.primes.entries();
    return before == 0 ? 0 : block_.primes[before - 1];
  }

  u64 add_rough(u32 b, u128 n, Range members, RunSum& sum) {
    const RoughTable& table = block_.rough;
    const u32 least_entry = table.least_entry(b);
    const u32 before = table.count_below(members.begin);
    bool ranked = prepare(table.count_below(members.end) - before > kFilterBatch);
    for (Range rest = members; !rest.empty();) {
      Run run = table.run(n, rest);
      rest.begin = run.last_m + 1;
      const std::span<const u32> candidates(run.entries, run.count);
      run.entries = chosen_.at<u32>();
      for (std::size_t done = 0; done < candidates.size(); done += kFilterBatch) {
        const std::size_t count = std::min<std::size_t>(kFilterBatch, candidates.size() - done);
        run.count = kernels_.filter(&candidates[done], count, least_entry, chosen_.at<u32>());
        ranked = ranked || prepare(run.count > kernels_.few_leaves);
        look_up(run, ranked, sum);
      }
      ticker_.add(seconds::kFilter * real(static_cast<i64>(candidates.size())));
    }

    const u32* entry = table.entries() + before;
    const u32* const stop = entry - std::min(before, 16U);
    if (before == 0) return 0;
    for (--entry; entry != stop && *entry < least_entry;) --entry;
    // The largest number below the range that has this entry's low bits.
    return members.begin - 1 - ((static_cast<u32>(members.begin - 1) - *entry) & table.m_mask());
  }

  /// Ranks the segment if there are many leaves, and returns whether it did.
  bool prepare(bool many) {
    if (!many) return false;
    kernels_.rank(sieve_.segment, sieve_.bytes);
    ticker_.add(seconds::kRank);
    return true;
  }

  void look_up(const Run& run, bool ranked, RunSum& sum) {
    if (run.count == 0) return;
    const RunSum found = ranked ? kernels_.look_up(run, sieve_.segment) : kernels_.sweep(run, sieve_);
    sum.members += found.members;
    sum.weight += found.weight;
    ticker_.add(seconds::kLeaf * real(static_cast<i64>(run.count)) + (ranked ? 0 : seconds::kSweep));
  }

  const Kernels& kernels_ = active_kernels();
  const Workspace& workspace_;
  const Parameters& parameters_;
  const SmallPrimes& small_;
  const Block& block_;
  u64 least_m_;
  /// Up to this b, an m may be composite.
  u32 last_mixed_;
  Ticker& ticker_;
  BitmapBuffer buffer_{kSegmentBytes};
  Buffer chosen_{kFilterBatch * sizeof(u32) + kPaddingBytes};
  alignas(64) std::array<u32, kSegmentLines + kSpareLines> line_members_{};
  Strikes sieve_;
  std::vector<std::array<u32, 8>> hits_;
  std::vector<u64> next_leaf_;
  /// For each b, the m whose leaves are in the rest of the chunk.
  std::vector<Range> unanswered_;
  ChunkSum result_;
};

}  // namespace

Sums sum_d(Workspace& workspace, const std::vector<Range>& slices) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  const SmallPrimes& small = workspace.small_primes();
  const Range window = whole_of(slices);
  const u32 last = last_leader(workspace, window.begin, 0);
  Sums sums{0, std::vector<i128>(slices.size())};
  if (last <= k) return sums;
  const std::vector<u64> phi_before =
      phi_for_each_prime(std::max<u64>(window.begin, 1) - 1, last, small, k, workspace.team());
  sums.state_at_begin = digest(workspace, window.begin, phi_before);

  const u128 most_n = x / small[k + 1];
  const u64 most_p = std::min(small[last], isqrt(window.end));
  const Range needed = Range::after(bound(x / window.end, most_p), std::min(z, bound(most_n, window.begin)));
  bool first_pass = true;
  workspace.for_each_block(needed, [&](const Block& block) {
    // Only the first pass needs to strike every prime in the whole window, for the state at its end.
    const u64 least_m = first_pass ? 0 : block.range.begin;
    const std::vector<Chunk> chunks = workspace.chunks(slices, bound(most_n, least_m) + 1);
    std::vector<u64> phi = phi_before;
    run_in_order(
        workspace.team(), chunks.size(),
        [&](Ticker& ticker) {
          return [&, summer = std::make_unique<ChunkSummer>(workspace, block, least_m, ticker)](u64 i) {
            return (*summer)(chunks[i].range);
          };
        },
        [&](u64 i, const ChunkSum& chunk) {
          i128 sum = chunk.sum;
          for (std::size_t b = 0; b < chunk.weights.size(); ++b) {
            sum += i128{chunk.weights[b]} * phi[b];
            phi[b] += chunk.survivors[b];
          }
          sums.slices[chunks[i].slice] += sum;
        });
    if (first_pass) sums.state_at_end = digest(workspace, window.end, phi);
    first_pass = false;
  });
  return sums;
}

}  // namespace primeherd::combinatorial
