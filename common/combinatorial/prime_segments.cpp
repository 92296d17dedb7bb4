#include "common/combinatorial/prime_segments.hpp"

#include <cstring>

#include "common/numbers/lasting.hpp"

namespace primeherd::combinatorial {
namespace {

/// Numbers that a plane is started for at once. Its rows must fit 30 bits.
constexpr u64 kPlaneSpan = kSegmentSpan << 14;
/// Numbers that are listed at once, at heights beyond the planes.
constexpr u64 kListSpan = kSegmentSpan * 255;

static_assert(Sizes{}.most_plane_prime == sieve::kMediumLimit);

u64 limit_for(u64 end) { return std::max<u64>(isqrt(end), sieve::kPatternLimit); }

/// Eight planes share L2, so their segments are shorter than the sieve's own. They do not depend on the CPU,
/// so that the footprint does not.
sieve::Geometry geometry_for(u64 limit) {
  sieve::Geometry geometry = sieve::geometry_for(32 << 10, 0);
  geometry.segment_bytes = static_cast<u32>(std::clamp<u64>(std::bit_ceil(limit / 8), 32 << 10, 128 << 10));
  return geometry;
}

}  // namespace

const u8* PrimeSegments::first_segment() {
  static const std::vector<u8>& bytes = *lasting([] {
    Progress unwatched;
    Meter meter(unwatched, 1);
    Ticker ticker(meter);
    PrimeSegments segments({0, kSegmentSpan}, ticker, {}, nullptr);
    segments.start({0, kSegmentSpan});
    const u8* const sieved = segments.next()->bitmap.bytes();
    std::vector<u8> all(kSegmentBytes + kStepBytes);
    std::copy_n(sieved, kSegmentBytes, all.begin());
    return all;
  }());
  return bytes.data();
}

PrimeSegments::PrimeSegments(Range whole, Ticker& ticker, const Sizes& sizes)
    : PrimeSegments(whole, ticker, sizes, whole.end <= kSegmentSpan ? first_segment() : nullptr) {}

PrimeSegments::PrimeSegments(Range whole, Ticker& ticker, const Sizes& sizes, const u8* known)
    : ticker_(ticker),
      seconds_per_number_(seconds_per_number(real(whole.end))),
      limit_(limit_for(whole.end)),
      buffer_(std::min<u64>(kSegmentBytes, bitmap_bytes(whole.width() + kWordSpan))),
      known_(known),
      geometry_(geometry_for(limit_)) {
  if (known_ != nullptr) return;
  if (limit_ > sizes.most_plane_prime) {
    lister_ = std::make_unique<Sieve>(SieveOptions{1, kMinSieveMemory});
    listed_ = Buffer(bitmap_bytes(std::min(kListSpan, whole.width() + kWordSpan)));
    return;
  }
  const sieve::Wheel& wheel = sieve::Wheel::of(kByteSpan);
  base_primes_.prepare(static_cast<u32>(limit_), wheel);
  const sieve::Sieving sieving{geometry_, wheel, base_primes_, static_cast<u32>(limit_)};
  planes_.reserve(kResidues.size());
  while (planes_.size() < kResidues.size())
    planes_.emplace_back(sieving, bitmap_bytes(whole.width() + kWordSpan));
}

u64 PrimeSegments::footprint(u64 end) {
  const auto limit = static_cast<u32>(std::min<u64>(limit_for(end), sieve::kMediumLimit));
  const u64 planes =
      sieve::BasePrimes::footprint(limit) +
      kResidues.size() * sieve::PlaneSieve::footprint(geometry_for(limit), limit, kPlaneSpan / kByteSpan);
  const u64 list = limit_for(end) > limit ? kMinSieveMemory + Buffer::footprint(bitmap_bytes(kListSpan)) : 0;
  return BitmapBuffer::footprint(kSegmentBytes) + std::max(planes, list);
}

double PrimeSegments::seconds_per_number(double height) {
  const double listed_from = real(sieve::kMediumLimit) * sieve::kMediumLimit;
  return seconds::kPrimeSieve * std::pow(std::max(height, 1e7) / 1e9, 0.14) * (height > listed_from ? 2 : 1);
}

void PrimeSegments::start(Range range) {
  rest_ = range;
  sieved_ = {};
  planes_end_ = 0;
}

const PrimeSegment* PrimeSegments::next() {
  if (rest_.empty()) return nullptr;
  const u64 low = rest_.begin / kWordSpan * kWordSpan;
  segment_.range = {rest_.begin, std::min(rest_.end, low + kSegmentSpan)};
  segment_.bitmap = buffer_.at(low);
  segment_.bytes = static_cast<u32>(bitmap_bytes(segment_.range.end - low));
  if (known_ != nullptr) {
    std::memcpy(segment_.bitmap.bytes(), known_ + low / kByteSpan, segment_.bytes);
  } else if (lister_) {
    read_list();
  } else {
    read_planes();
  }
  segment_.bitmap.keep_only(segment_.range, segment_.bytes);
  segment_.count = kernels_.rank(segment_.bitmap, segment_.bytes);
  rest_.begin = segment_.range.end;
  ticker_.add(seconds_per_number_ * real(segment_.range.width()));
  return &segment_;
}

void PrimeSegments::read_planes() {
  const Bitmap& bitmap = segment_.bitmap;
  if (bitmap.low >= planes_end_) {
    const u64 rows = bitmap_bytes(std::min(kPlaneSpan, rest_.end - bitmap.low));
    for (std::size_t i = 0; i < planes_.size(); ++i) {
      planes_[i].start(kResidues[i], bitmap.low / kByteSpan, static_cast<u32>(rows));
    }
    planes_end_ = bitmap.low + rows * kByteSpan;
  }
  if (bitmap.low >= sieved_.end) {
    for (std::size_t i = 0; i < planes_.size(); ++i) {
      const sieve::Segment plane = planes_[i].next();
      plane_bits_[i] = reinterpret_cast<const u8*>(plane.words);
      sieved_ = {bitmap.low, bitmap.low + u64{plane.rows} * kByteSpan};
    }
  }
  kernels_.interleave(plane_bits_, segment_.bytes, bitmap.bytes());
  for (const u8*& bits : plane_bits_) bits += kSegmentBytes / 8;

  // The planes lose the sieving primes, which strike themselves, and keep 1.
  if (bitmap.low > limit_) return;
  static const auto& pattern_primes = *lasting(sieve::primes_between(5, sieve::kPatternLimit));
  const std::span<const u32> base_primes(base_primes_.primes(), base_primes_.count_up_to(limit_));
  for (const std::span<const u32> primes : {std::span(pattern_primes), base_primes}) {
    for (const u32 prime : primes) {
      if (prime >= segment_.range.begin && prime < segment_.range.end) bitmap.insert(prime);
    }
  }
  if (bitmap.low == 0) bitmap.erase(1);
}

void PrimeSegments::read_list() {
  const u64 low = segment_.bitmap.low;
  if (low >= sieved_.end) {
    sieved_ = {low, std::min(rest_.end, low + kListSpan)};
    const Bitmap all{low, listed_.at<u32>()};
    std::memset(all.bytes(), 0, bitmap_bytes(sieved_.width()));
    Progress unwatched;
    const auto insert = [&](u128 base, std::span<const u32> offsets) {
      for (const u32 offset : offsets) all.insert(static_cast<u64>(base) + offset);
      ticker_.check();
    };
    if (!lister_->list({std::max<u64>(low, 6), std::max<u64>(sieved_.end, 6)}, insert, unwatched,
                       Reading::kWhole))
      throw sieve::Stopped{};
  }
  std::memcpy(segment_.bitmap.bytes(), listed_.at((low - sieved_.begin) / kByteSpan), segment_.bytes);
}

}  // namespace primeherd::combinatorial
