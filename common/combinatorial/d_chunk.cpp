#include "common/combinatorial/d_chunk.hpp"

#include <cstring>

#include "common/combinatorial/stages.hpp"
#include "common/numbers/lasting.hpp"

namespace primeherd::combinatorial {
namespace {

/// The patterns of the primes from 7 to kPatternLimit, indexed by b.
const std::vector<Pattern>& patterns() {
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
  return all.patterns;
}

/// Where the arrays for a bitmap of this many segments lie in one buffer.
struct Layout {
  explicit Layout(u64 segments)
      : before(segments * kSegmentBytes + kPaddingBytes),
        in_group(before + kSegmentBytes + kPaddingBytes),
        in_page(in_group + segments * kSegmentBytes / 8 * sizeof(u16)),
        pages(in_page + segments * kSegmentBytes / Tree::kGroupBytes * sizeof(u16)),
        bytes(pages + segments * kSegmentBytes / Tree::kPageBytes * sizeof(u32) + kPaddingBytes) {}
  Layout(const Parameters& parameters, const Sizes& sizes)
      : Layout(parameters.x_star > sizes.least_span_prime ? kSpanSegments : 1) {}

  u64 before, in_group, in_page, pages, bytes;
};

u32 queue_size(const Parameters& parameters, const Sizes& sizes) {
  return parameters.x / parameters.z < sizes.least_spanned_point ? 0 : sizes.queued_leaves;
}

}  // namespace

HardSummer::HardSummer(const Workspace& workspace, const HardPass& pass, Ticker& ticker)
    : workspace_(workspace),
      parameters_(workspace.parameters()),
      small_(workspace.small_primes()),
      leaves_(workspace, pass),
      least_m_(pass.least_m),
      ticker_(ticker),
      noted_(std::make_unique_for_overwrite<u32[]>(kMostNotedStrikes)),
      queue_(std::make_unique_for_overwrite<Place[]>(queue_size(parameters_, workspace.sizes()))) {
  const Layout layout(parameters_, workspace.sizes());
  memory_ = Buffer(layout.bytes);
  span_ = {0, memory_.at<u32>(), memory_.at<u32>(layout.before)};
  tree_ = {memory_.at<u16>(layout.in_group), memory_.at<u16>(layout.in_page), memory_.at<u32>(layout.pages)};
}

u64 HardSummer::footprint(const Parameters& parameters) {
  // For each prime a thread holds its hits and its place among the leaves, and each chunk's result two
  // numbers.
  const u64 primes = sieve::most_primes_up_to(parameters.x_star) + 1;
  return Buffer::footprint(Layout(parameters, {}).bytes) +
         sizeof(u32) * (kMostNotedStrikes + queue_size(parameters, {}) + 4 * kFilterBatch) +
         sizeof(Queued) * sieve::most_primes_up_to(std::min(parameters.x_star, Sizes{}.least_span_prime)) +
         primes * (8 * sizeof(u32) + HardLeaves::kBytesPerPrime + 2 * sizeof(u64) * kResultsPerThread);
}

HardSum HardSummer::operator()(Range chunk) {
  u32 last = last_leader(workspace_, chunk.begin, least_m_);
  result_ = {0, std::vector<i64>(last + 1), std::vector<u64>(last + 1)};
  start(chunk, last);
  for (Range rest = chunk; !rest.empty() && last > parameters_.k;
       last = last_leader(workspace_, rest.begin, least_m_)) {
    span_.low = rest.begin / kByteSpan * kByteSpan;
    const Range span = rest & Range{0, span_.low + workspace_.span_segments(rest.begin) * kSegmentSpan};
    sum_span(span, last);
    rest.begin = span.end;
  }
  return std::move(result_);
}

void HardSummer::start(Range chunk, u32 last) {
  leaves_.start(chunk.begin, last, ticker_);
  next_leaf_ = leaves_.next_leaf();
  hits_.resize(last + 1);
  for (u32 b = parameters_.k + 1; b <= last; ++b)
    hits_[b] = first_hits(small_[b], chunk.begin / kByteSpan * kByteSpan);
  sieve_.steps = steps_.at<u64>();
  sieve_.noted = noted_.get();
  sieve_.primes = small_.data();
  sieve_.patterns = patterns().data();
  sieve_.hits = hits_.data();
  sieve_.survivors = result_.survivors.data();
  sieve_.next_leaf = next_leaf_;
}

void HardSummer::sum_span(Range span, u32 last) {
  // A prime p has about `rate` / p leaves in a segment.
  const double middle = (real(span.begin) + real(span.end)) / 2;
  const double rate = real(parameters_.x) / (middle * middle) * kMemberShare * kSegmentSpan;
  const auto last_with = [&](double leaves) {
    return static_cast<u64>(std::min(rate / leaves, std::sqrt(real(span.end))));
  };
  const u32 first = parameters_.k + 1;
  const u32 last_pattern = std::clamp(static_cast<u32>(patterns().size() - 1), first - 1, last);
  const bool is_one_segment = span.end - span_.low <= kSegmentSpan;
  const u32 last_small = std::clamp(small_.pi(workspace_.sizes().least_span_prime), last_pattern, last);
  const u32 last_near =
      is_one_segment ? last : std::clamp(small_.pi(last_with(kFewHardLeaves)), last_small, last);
  // The sum of 1/p over the primes between the patterns and the span's own is about a half.
  const double leaves = last_near > last_pattern ? rate / 2 : 0;
  const Upkeep upkeep = leaves > kMostSteppedLeaves               ? Upkeep::kTree
                        : leaves > kernels_.most_uncounted_leaves ? Upkeep::kSteps
                                                                  : Upkeep::kNone;
  keeps_segments_ = last_near < last;

  const double upkeep_share =
      std::array{0.0, seconds::kStepShare, seconds::kTreeShare}[static_cast<u8>(upkeep)];
  ticker_.add(strike_seconds(real(small_[last])) * (1 + upkeep_share) * real(span.width()));

  queued_.assign(last_small + 1, {});
  if (!is_one_segment)
    queue_leaves({std::max(first, small_.pi(last_with(kFewQueuedLeaves)) + 1), last_small}, span);

  u32 alive = 0;
  u64 byte = 0;
  for (Range rest = span; !rest.empty(); rest.begin = sieve_.end, byte += kSegmentBytes) {
    open(byte, rest & Range{0, span_.low + (byte + kSegmentBytes) * kByteSpan});
    strike(first, last_pattern);
    sieve_.upkeep = upkeep;
    if (upkeep == Upkeep::kTree) kernels_.plant(sieve_);
    strike(last_pattern + 1, last_near);
    if (keeps_segments_ && upkeep != Upkeep::kTree) kernels_.plant(sieve_);
    alive += sieve_.alive;
  }
  if (!keeps_segments_) return;

  sieve_.segment = span_;
  sieve_.bytes += static_cast<u32>(byte - kSegmentBytes);
  sieve_.alive = alive;
  sieve_.upkeep = Upkeep::kTree;
  sieve_.tree = tree_;
  strike(last_near + 1, last);
}

/// Begins the segment at this byte of the span.
void HardSummer::open(u64 byte, Range points) {
  sieve_.segment = {span_.low + byte * kByteSpan, span_.words + (keeps_segments_ ? byte / 4 : 0),
                    span_.before};
  sieve_.bytes = static_cast<u32>(bitmap_bytes(points.end - sieve_.segment.low));
  sieve_.end = points.end;
  sieve_.upkeep = Upkeep::kSteps;
  sieve_.tree = tree_.from(keeps_segments_ ? byte : 0);
  small_.presieve(sieve_.segment, sieve_.bytes);
  sieve_.segment.keep_only(points, sieve_.bytes + 4);
  kernels_.count(sieve_);
}

void HardSummer::strike(u32 first, u32 last) {
  for (u32 b = first; b <= last; b = kernels_.strike(sieve_, b, last)) {
    if (next_leaf_[b] >= sieve_.end) continue;
    if (b < queued_.size() && queued_[b].begin != queued_[b].end) {
      add_queued_leaves(b);
    } else {
      add_leaves(b);
    }
  }
}

void HardSummer::add(u32 b, RunSum found) {
  result_.sum += found.members + i128{found.weight} * static_cast<i64>(result_.survivors[b]);
  result_.weights[b] += found.weight;
}

RunSum HardSummer::sum_places(std::span<const Place> places) {
  return sieve_.upkeep == Upkeep::kTree ? kernels_.sum_by_tree(places, sieve_)
                                        : kernels_.sum_by_scan(places, sieve_);
}

/// Adds the b-th prime's leaves in the present segment or span.
void HardSummer::add_leaves(u32 b) {
  const u128 n = divide(parameters_.x, small_[b]);
  const Range members = leaves_.members_below(b, n, sieve_.end);
  const bool is_span = sieve_.bytes > kSegmentBytes;
  const Precision precision =
      is_span ? Precision::kDouble : precision_for(members.end - 1, workspace_.sizes());
  const double leaves = real(static_cast<i64>(members.width())) * kMemberShare;
  const double most_unranked = sieve_.upkeep == Upkeep::kTree ? kernels_.most_tree_leaves : kMostScannedRun;
  const bool ranks = !is_span && leaves * kSegmentBytes > most_unranked * sieve_.bytes;
  if (ranks) kernels_.rank(sieve_.segment, sieve_.bytes);
  leaves_.take(b, n, members, [&](const Run& run) {
    if (ranks) return add(b, kernels_.look_up(run, sieve_.segment, precision));
    kernels_.locate(run, sieve_.segment.low, precision, places_.at<Place>());
    add(b, sum_places({places_.at<Place>(), run.count}));
  });
  const double each = ranks ? seconds::kCloseLeaf + (precision == Precision::kDouble ? seconds::kWideLeaf : 0)
                      : is_span                        ? seconds::kFarLeaf
                      : sieve_.upkeep == Upkeep::kTree ? seconds::kTreeLeaf
                                                       : seconds::kScannedLeaf;
  ticker_.add(seconds::kHardRun + (ranks ? seconds::kRank : 0) + leaves * (seconds::kFilteredLeaf + each));
}

/// Finding a prime's leaves costs far more than looking up a few, so it is done once for the span, as far as
/// the queue has room. The larger primes have fewer leaves, and gain more.
void HardSummer::queue_leaves(PrimeNumbers leaders, Range span) {
  constexpr u64 kOverrun = 2 * sieve::kMaxLanes;
  const u64 room = queue_size(parameters_, workspace_.sizes());
  u32 end = 0;
  for (u32 b = leaders.last; b >= leaders.first; --b) {
    if (next_leaf_[b] >= span.end) continue;
    const u128 n = divide(parameters_.x, small_[b]);
    const Range members = leaves_.members_below(b, n, span.end);
    if (end + members.width() * 8 / kByteSpan + kOverrun > room) break;
    const u32 begin = end;
    leaves_.take(b, n, members, [&](const Run& run) {
      kernels_.locate(run, span_.low, Precision::kDouble, &queue_[end]);
      end += static_cast<u32>(run.count);
    });
    queued_[b] = {begin, end, next_leaf_[b]};
    if (end != begin) next_leaf_[b] = span_.low + u64{long_word_of(queue_[end - 1])} * kLongWordSpan;
  }
  ticker_.add((seconds::kTreeLeaf + seconds::kQueuedRun / 2) * end);
}

/// The places fall, so those of the present segment are the last ones.
void HardSummer::add_queued_leaves(u32 b) {
  constexpr u32 kSegmentWords = kSegmentBytes / 8;
  Queued& queued = queued_[b];
  const auto first_word = static_cast<u32>((sieve_.segment.low - span_.low) / kLongWordSpan);
  u32 begin = queued.end;
  do {
    queue_[--begin] -= first_word << 8;
  } while (begin != queued.begin && long_word_of(queue_[begin - 1]) < first_word + kSegmentWords);
  add(b, sum_places({&queue_[begin], queued.end - begin}));
  queued.end = begin;
  next_leaf_[b] = begin == queued.begin ? queued.next_leaf
                                        : span_.low + u64{long_word_of(queue_[begin - 1])} * kLongWordSpan;
}

}  // namespace primeherd::combinatorial
