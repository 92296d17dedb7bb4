#include "common/combinatorial/small_primes.hpp"

#include <cstring>

#include "common/sieve/base_primes.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr std::array<u32, kMostK> kFirstPrimes{2, 3, 5, 7, 11, 13, 17, 19};

u32 largest_needed(const Parameters& parameters) {
  return static_cast<u32>(std::max(parameters.x_star, isqrt(parameters.z)));
}

/// At least a step, so that `presieve` copies long pieces.
u64 period_bytes(u32 k) {
  u64 bytes = 1;
  for (u32 i = kLeastK; i < k; ++i) bytes *= kFirstPrimes[i];
  return round_up<u64>(kStepBytes, bytes);
}

}  // namespace

SmallPrimes::SmallPrimes(const Parameters& parameters)
    : primes_(sieve::primes_between(0, largest_needed(parameters))),
      period_(period_bytes(parameters.k) * kByteSpan),
      survivors_(bitmap_bytes(period_)) {
  primes_.insert(primes_.begin(), 0);
  primes_.push_back(UINT32_MAX);

  const Bitmap bitmap = survivors_.at(0);
  const u64 bytes = period_ / kByteSpan;
  std::memset(bitmap.bytes(), 0xFF, bytes);
  // Each prime is struck in one period of its own, which is then repeated.
  for (u64 i = kLeastK, filled = 1; i < parameters.k; ++i) {
    filled *= kFirstPrimes[i];
    erase_multiples(bitmap, filled, kFirstPrimes[i]);
    const u64 next = i + 1 < parameters.k ? filled * kFirstPrimes[i + 1] : bytes;
    for (u64 byte = filled; byte < next; byte += filled)
      std::memcpy(bitmap.bytes() + byte, bitmap.bytes(), filled);
  }
  totient_ = active_kernels().rank(bitmap, bitmap_bytes(period_));
}

u64 SmallPrimes::footprint(const Parameters& parameters) {
  const u64 limit = largest_needed(parameters);
  return sizeof(u32) * (sieve::most_primes_up_to(limit) + sieve::kMaxLanes) + limit / 16 +
         BitmapBuffer::footprint(bitmap_bytes(period_bytes(kMostK) * kByteSpan));
}

u32 SmallPrimes::pi(u64 n) const {
  return static_cast<u32>(std::upper_bound(primes_.begin() + 1, primes_.end() - 1, n) - primes_.begin() - 1);
}

void SmallPrimes::presieve(const Bitmap& bitmap, std::size_t bytes) const {
  const u64 period = period_ / kByteSpan;
  for (u64 done = 0, phase = bitmap.low / kByteSpan % period; done < bytes; phase = 0) {
    const u64 piece = std::min(bytes - done, period - phase);
    std::memcpy(bitmap.bytes() + done, survivors_.at(0).bytes() + phase, piece);
    done += piece;
  }
}

std::array<u32, 8> first_hits(u64 prime, u64 low) {
  std::array<u32, 8> hits{};
  const u64 passed = low / prime;
  const u64 turn = passed / kByteSpan * kByteSpan;
  for (const u32 residue : kResidues) {
    const u64 cofactor = turn + residue + (turn + residue > passed ? 0 : kByteSpan);
    const u64 offset = prime * cofactor - low;
    hits[kBitOfResidue[offset % kByteSpan]] = static_cast<u32>(offset / kByteSpan);
  }
  return hits;
}

void erase_multiples(const Bitmap& bitmap, std::size_t bytes, u64 prime) {
  const std::array<u32, 8> hits = first_hits(prime, bitmap.low);
  u8* const bits = bitmap.bytes();
  for (u32 bit = 0; bit < 8; ++bit) {
    for (u64 byte = hits[bit]; byte < bytes; byte += prime) bits[byte] &= static_cast<u8>(~(1U << bit));
  }
}

}  // namespace primeherd::combinatorial
