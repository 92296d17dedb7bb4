#include "common/combinatorial/phi.hpp"

#include <cstring>

#include "common/combinatorial/prime_segments.hpp"

namespace primeherd::combinatorial {
namespace {

/// The recursion ends at any n up to here, for which the survivors of each prime are kept as a bitmap.
u64 level_limit_for(u64 n) { return std::min<u64>(isqrt(n) * 2, kSegmentSpan); }

/// It also ends at an n up to here if the survivors are just 1 and primes.
u64 prime_limit_for(u64 n) { return std::clamp<u64>(icbrt(n) * icbrt(n), level_limit_for(n), u64{1} << 27); }

class Recursion {
 public:
  Recursion(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team)
      : primes_(primes), k_(k), tables_(n, last, primes, k, team) {}

  /// For b >= k.
  u64 phi(u64 n, u32 b, Ticker& ticker) const {
    if (b == k_) return primes_.phi(n);
    const u64 prime = primes_[b];
    if (n <= prime) return n == 0 ? 0 : 1;
    if (n < prime * prime && n <= tables_.prime_limit())
      return kWheelPrimes + tables_.primes().count_up_to(n) - b + 1;
    if (n <= tables_.level_limit()) return tables_.level(b).count_up_to(n);
    return expand(n, b, ticker);
  }

 private:
  /// Takes from φ(n, k) the numbers whose least prime factor is the i-th, for each i up to b.
  [[gnu::noinline]] u64 expand(u64 n, u32 b, Ticker& ticker) const {
    u64 count = primes_.phi(n);
    u32 i = k_ + 1;
    for (; i <= b && primes_[i] * primes_[i] <= n; ++i) count -= phi(n / primes_[i], i - 1, ticker);
    ticker.add(seconds::kRecursion * (i - k_));
    return count - (b + 1 - i);  // each further prime is the only such number
  }

  const SmallPrimes& primes_;
  u32 k_;
  PhiTables tables_;
};

}  // namespace

PhiTables::PhiTables(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team)
    : k_(k),
      level_limit_(level_limit_for(n)),
      prime_limit_(std::max(level_limit_, std::min(prime_limit_for(n), primes[last] * primes[last]))),
      level_words_((bitmap_bytes(level_limit_ + 1) + kStepBytes) / 2) {
  const Kernels& kernels = active_kernels();
  last_level_ = std::max(k, std::min(last, primes.pi(isqrt(level_limit_))));
  const u32 levels = last_level_ - k;
  levels_ = Buffer(levels * level_words_ * sizeof(u32));
  const u64 bytes = bitmap_bytes(level_limit_ + 1);
  for (u32 b = k + 1; b <= k + levels; ++b) {
    if (b == k + 1) {
      primes.presieve(level(b), bytes);
    } else {
      std::memcpy(level(b).words, level(b - 1).words, bytes);
    }
    erase_multiples(level(b), bytes, primes[b]);
    kernels.rank(level(b), bytes);
  }

  const Range range{0, prime_limit_ + 1};
  prime_bits_ = BitmapBuffer(bitmap_bytes(range.end));
  Ticker ticker(team.meter);
  PrimeSegments segments(range, ticker);
  segments.start(range);
  while (const PrimeSegment* segment = segments.next()) {
    std::memcpy(prime_bits_.at(0).bytes() + segment->bitmap.low / kByteSpan, segment->bitmap.words,
                segment->bytes);
  }
  kernels.rank(prime_bits_.at(0), bitmap_bytes(range.end));
}

std::vector<u64> phi_for_each_prime(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team) {
  std::vector<u64> phi(last + 1);
  if (n == 0 || last <= k) return phi;
  const Recursion recursion(n, last, primes, k, team);
  // First what each prime strikes, at the index of the next.
  constexpr u32 kPrimesAtOnce = 4;
  sieve::run_team(team.threads, divide_up(last - k, kPrimesAtOnce), team.meter,
                  [&](sieve::WorkQueue& queue, Ticker& ticker) {
                    while (const std::optional<u64> item = queue.take()) {
                      const u32 first = k + 1 + static_cast<u32>(*item) * kPrimesAtOnce;
                      for (u32 b = first; b < std::min(last, first + kPrimesAtOnce); ++b) {
                        phi[b + 1] = recursion.phi(n / primes[b], b - 1, ticker);
                      }
                    }
                  });
  phi[k + 1] = primes.phi(n);
  for (u32 b = k + 2; b <= last; ++b) phi[b] = phi[b - 1] - phi[b];
  return phi;
}

u64 phi_footprint(u64 n) {
  const u64 levels = sieve::most_primes_up_to(isqrt(level_limit_for(n)));
  return Buffer::footprint(levels * 2 * (bitmap_bytes(level_limit_for(n) + 1) + kStepBytes)) +
         BitmapBuffer::footprint(bitmap_bytes(prime_limit_for(n) + 1)) +
         PrimeSegments::footprint(prime_limit_for(n) + 1);
}

double phi_seconds(double n, double last_prime) {
  return 2e-4 + 5e-10 * std::pow(n, 0.66) * std::min(1.0, std::sqrt(last_prime / std::cbrt(n + 1)));
}

}  // namespace primeherd::combinatorial
