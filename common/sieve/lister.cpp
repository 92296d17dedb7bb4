#include "common/sieve/lister.hpp"

#include <algorithm>
#include <utility>

#include "common/numbers/lasting.hpp"

namespace primeherd::sieve {
namespace {

/// Putting the primes in order once they are sieved, on the reference core.
constexpr double kOrderingSeconds = 3e-11;
constexpr u64 kRoomBytes = OrderedPrimes::kMostOffsets * sizeof(u32);

/// The first part of an open-ended reading, and how much wider each next one is.
constexpr u64 kFirstWidth = u64{1} << 13;
constexpr u64 kGrowth = 8;

/// For a part that ends by kPlainEnd. The first call sieves for all later ones.
std::span<const u32> plain_primes_in(Interval part) {
  static const auto* const primes = lasting(primes_between(0, Lister::kPlainEnd - 1));
  const auto first_from = [](u128 n) {
    return std::lower_bound(primes->begin(), primes->end(), static_cast<u32>(n));
  };
  return {first_from(part.begin), first_from(part.end)};
}

}  // namespace

Lister::Lister(Engine& engine, SieveOptions options, Interval interval, Reading reading, Progress& progress)
    : interval_(interval),
      progress_(progress),
      sieve_(engine, options, kRoomBytes),
      rest_(interval),
      most_width_(reading == Reading::kWhole ? UINT64_MAX : kFirstWidth) {}

Interval Lister::choose_part() const {
  if (rest_.empty()) return {};
  if (rest_.begin >= kPlainEnd) return sieve_.first_part(rest_, most_width_);
  return {rest_.begin, std::min({rest_.begin + most_width_, rest_.end, u128{kPlainEnd}})};
}

Interval Lister::next_part() {
  if (!next_part_) next_part_ = choose_part();
  return *next_part_;
}

void Lister::sieve_next_part() {
  const Interval part = next_part();
  primes_.reset();
  if (part.end <= kPlainEnd) {
    plain_primes_ = plain_primes_in(part);
  } else {
    if (room_.at() == nullptr) room_ = Buffer(kRoomBytes);
    const Plan plan = sieve_.prepare(part);
    const double seconds = plan.seconds + kOrderingSeconds * static_cast<double>(part.width());
    meter_.emplace(progress_, seconds, share_before(part.begin, interval_),
                   share_before(part.end, interval_));
    ticker_.emplace(*meter_);
    primes_ = sieve_.sieve(plan, part, *meter_);
    next_batch_ = 0;
  }
  rest_.begin = part.end;
  next_part_.reset();
  if (most_width_ / 2 < part.width()) most_width_ *= kGrowth;
}

std::optional<PrimeBatch> Lister::next_batch() {
  if (!plain_primes_.empty()) return PrimeBatch{0, std::exchange(plain_primes_, {})};
  while (primes_ && next_batch_ < primes_->batch_count()) {
    ticker_->check();
    ticker_->add(kOrderingSeconds * primes_->batch_width());
    const std::span<u32, OrderedPrimes::kMostOffsets> room(room_.at<u32>(), OrderedPrimes::kMostOffsets);
    const PrimeBatch batch = primes_->batch(next_batch_++, room);
    if (!batch.offsets.empty()) return batch;
  }
  return std::nullopt;
}

double Lister::seconds(Interval interval, SieveOptions options) {
  if (interval.empty()) return 0;
  // A part in the middle stands for all.
  const u128 middle = std::max(interval.begin + interval.width() / 2, kFirstSieved);
  const u64 width = OrderedSieve::part_width(middle, interval.width(), options);
  const double parts = static_cast<double>(interval.width()) / static_cast<double>(width);
  return parts *
         (OrderedSieve::part_seconds(middle, width, options) + kOrderingSeconds * static_cast<double>(width));
}

}  // namespace primeherd::sieve
