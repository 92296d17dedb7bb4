#include "common/sieve/bucket_tier.hpp"

#include <bit>

namespace primeherd::sieve {
namespace {

u64 segments_per_plane(const Plan& plan) { return divide_up(plan.chunk_rows, plan.geometry.segment_rows()); }

/// With one bucket more, to align them to their size.
u64 all_bucket_bytes(const Plan& plan) {
  return (segments_per_plane(plan) * plane_count(plan.modulus) + 1) * plan.bucket_bytes;
}

}  // namespace

BucketTier::BucketTier(const Plan& plan, const Planes& planes, Ticker& ticker)
    : wheel_(Wheel::of(plan.modulus)),
      rates_(plan.rates),
      ticker_(ticker),
      segment_shift_(static_cast<u32>(std::countr_zero(plan.geometry.segment_rows()))),
      segments_per_plane_(segments_per_plane(plan)),
      bucket_bytes_(plan.bucket_bytes),
      memory_(all_bucket_bytes(plan)),
      buckets_(memory_.at(-reinterpret_cast<std::uintptr_t>(memory_.at()) % bucket_bytes_)),
      cursors_(segments_per_plane_ * plane_count(plan.modulus)),
      planes_(planes) {
  for (std::size_t bucket = 0; bucket < cursors_.size(); ++bucket) {
    cursors_[bucket] = bucket_start(bucket);
    *cursors_[bucket] = 0;  // or the first few hits would wait for all pages at once, deaf to a stop
    ticker_.add(rates_.per_bucket);
  }
}

u64 BucketTier::footprint(const Plan& plan) {
  return Buffer::footprint(all_bucket_bytes(plan)) +
         segments_per_plane(plan) * plane_count(plan.modulus) * sizeof(u32*);
}

u32* BucketTier::bucket_start(std::size_t bucket) const {
  // Buckets fill at one pace, so those that began alike would compete for the same sets of the caches.
  const std::size_t stagger = bucket * 64 % (bucket_bytes_ / 8);
  return reinterpret_cast<u32*>(buckets_ + bucket * bucket_bytes_ + stagger);
}

void BucketTier::empty_bucket(u32** cursor) {
  ticker_.check();
  const std::size_t bucket = cursor - cursors_.data();
  u32* const first = bucket_start(bucket);
  const std::lock_guard guard(planes_.locks[bucket % planes_.locks.size()]);
  kernels_.strike_bucket(planes_.bitmaps + bucket / segments_per_plane_ * planes_.plane_bytes, first,
                         *cursor);
  *cursor = first;
}

void BucketTier::finish() {
  for (u32*& cursor : cursors_) empty_bucket(&cursor);
}

}  // namespace primeherd::sieve
