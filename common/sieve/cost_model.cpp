#include "common/sieve/cost_model.hpp"

#include <algorithm>
#include <cmath>

#include "common/sieve/indexed_tier.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd::sieve {
namespace {

// Seconds on the reference core, an AMD Zen 5 at 3.2 GHz with AVX-512. Only their ratios steer the plans.
constexpr double kNano = 1e-9;
constexpr double kMiB = 1 << 20;

// The tiers of a plane. A visit is one look at a prime, whether or not it hits.
constexpr double kPatternsPerRow = 0.057 * kNano;
constexpr double kSmallHit = 0.33 * kNano;
constexpr double kBlockHit = 0.40 * kNano;
constexpr double kSegmentHit = 0.50 * kNano;
constexpr double kMediumVisit = 0.15 * kNano;
/// More for each prime beyond kIndexedFrom, whose state no longer fits L2.
constexpr double kCrowdedVisit = 0.3 * kNano;
constexpr double kSmallStart = 8 * kNano;
constexpr double kMediumStart = 0.3 * kNano;
constexpr double kPlaneStart = 3000 * kNano;

// The indexed tier.
constexpr double kSortedPrime = 2.3 * kNano;
constexpr double kSortedBlock = 400 * kNano;
constexpr double kCandidate = 0.4 * kNano;
constexpr double kCandidateRun = 22 * kNano;
/// How much dearer candidates and runs are once the index is far beyond the caches.
constexpr double kUncachedIndexFactor = 2;
constexpr double kCachedIndexBytes = 16 * kMiB;
constexpr double kIndexedHitInL2 = 0.68 * kNano;
constexpr double kIndexedHitInL3 = 1.1 * kNano;
constexpr double kIndexedHitInMemory = 5 * kNano;
/// With more threads than this, each has less of L3 than `Request::l3_bytes`.
constexpr double kThreadsPerL3 = 4;

// The bucket tier.
constexpr double kStreamedPrime = 0.75 * kNano;
constexpr double kStreamedVisit = 0.33 * kNano;
constexpr double kFiledHit = 2.0 * kNano;
/// More for each hit as the ends of the buckets outgrow L1 and L2.
constexpr double kFiledHitPerBucket = 0.0003 * kNano;
constexpr double kLineFetch = 4 * kNano;

// Miller–Rabin, for each bit of the number and each base. Narrow numbers, of up to about 50 bits with the
// base, take one limb fewer. The times without IFMA are those of AVX2.
constexpr double kNarrowIfmaBit = 0.19 * kNano;
constexpr double kWideIfmaBit = 0.48 * kNano;
constexpr double kNarrowVectorBit = 1.1 * kNano;
constexpr double kWideVectorBit = 2.1 * kNano;
constexpr double kTestStart = 6 * kNano;

constexpr double kBasePrime = 20 * kNano;
constexpr double kFreshByte = 0.5 * kNano;
constexpr double kCell = 2 * kNano;
constexpr double kThreadStart = 100'000 * kNano;

/// The primes in (from, to] that hit a stretch of this length.
double primes_hitting(double length, double from, double to) {
  const double all_hit = std::clamp(length, from, to);
  return primes_up_to(all_hit) - primes_up_to(from) + length * hits_per_row(all_hit, to);
}

/// The share of random accesses to this many bytes that miss a cache.
double miss_share(double bytes, double cache_bytes) { return std::max(0.0, 1 - cache_bytes / bytes); }

/// The pattern, small and medium tiers for each row of a plane that is sieved `rows` at a time.
double seconds_per_row(const Geometry& geometry, double limit, double rows) {
  return kPlaneStart / rows + kPatternsPerRow +
         striking_seconds_per_row(geometry, kPatternLimit, limit, rows);
}

class Model {
 public:
  Model(Plan& plan, const Request& request)
      : plan_(plan),
        rates_(plan.rates),
        request_(request),
        planes_(plane_count(plan.modulus)),
        limit_(static_cast<double>(plan.limit)),
        base_limit_(plan.base_limit()),
        rows_(static_cast<double>(request.rows(plan.modulus))),
        chunks_(std::ceil(rows_ / plan.chunk_rows)),
        chunk_rows_(rows_ / chunks_) {}

  double clock_seconds() {
    rates_ = {};
    rates_.per_row =
        seconds_per_row(plan_.geometry, base_limit_, unit_rows()) + request_.cells_per_plane * kCell / rows_;
    in_pairs_ = planes_ * rows_ * rates_.per_row;
    if (plan_.large_primes == LargePrimes::kIndexed) add_indexed_tier();
    if (plan_.large_primes == LargePrimes::kStreamed) add_bucket_tier();
    if (plan_.limit < full_limit(request_.end)) add_tests();
    plan_.seconds = in_pairs_ + in_pieces_;

    // Threads wait for each other after the last unit, or with large primes after that of every chunk.
    const bool by_chunk = plan_.large_primes != LargePrimes::kNone;
    const double units = planes_ / 2 * (by_chunk ? std::ceil(chunk_rows_ / unit_rows()) : chunks_);
    const double turns = plan_.threads == 1 ? units : std::ceil(units / plan_.threads) + 0.25;
    const double teams = by_chunk ? 2 * chunks_ : 1;
    return primes_up_to(base_limit_) * kBasePrime + in_pairs_ * turns / units +
           (in_pieces_ + fresh_bytes_ * kFreshByte) / plan_.threads +
           teams * (plan_.threads - 1) * kThreadStart;
  }

 private:
  [[nodiscard]] double unit_rows() const { return std::min<double>(chunk_rows_, plan_.unit_rows()); }
  [[nodiscard]] double large_primes() const { return primes_up_to(limit_) - primes_up_to(base_limit_); }
  [[nodiscard]] double large_hits() const { return planes_ * rows_ * hits_per_row(base_limit_, limit_); }

  /// Sieving the large primes once.
  double stream_seconds() {
    const double rows = limit_ / plan_.modulus;
    const double piece_rows = std::min<double>(rows / 8, plan_.geometry.segment_rows());
    rates_.per_sieving_row = seconds_per_row(plan_.geometry, std::sqrt(limit_), piece_rows);
    return planes_ * rows * rates_.per_sieving_row;
  }

  void add_indexed_tier() {
    const double plane_bytes = chunk_rows_ / 8;
    const double l3_bytes =
        static_cast<double>(request_.l3_bytes) * std::min(1.0, kThreadsPerL3 / plan_.threads);
    const double per_hit =
        kIndexedHitInL2 +
        miss_share(plane_bytes, 2.0 * plan_.geometry.segment_bytes) * (kIndexedHitInL3 - kIndexedHitInL2) +
        miss_share(plane_bytes, l3_bytes) * (kIndexedHitInMemory - kIndexedHitInL3);
    const double index_bytes = large_primes() * sizeof(u16);
    const double blocks = IndexedTier::band_count(plan_) * planes_;
    const double finding =
        (primes_hitting(chunk_rows_, base_limit_, limit_) * kCandidate + blocks * kCandidateRun) *
        (1 + miss_share(index_bytes, kCachedIndexBytes) * (kUncachedIndexFactor - 1));
    const double striking = large_hits() * per_hit + chunks_ * planes_ * finding;
    rates_.per_large_hit = striking / large_hits();
    rates_.per_large_prime = kSortedPrime + blocks * kSortedBlock / large_primes();
    in_pairs_ += striking;
    in_pieces_ = chunks_ * large_primes() * rates_.per_large_prime;
    fresh_bytes_ = index_bytes + plan_.threads * 2 * plane_bytes;
    if (request_.table.serves(plan_)) return;
    in_pieces_ += stream_seconds();
    fresh_bytes_ += planes_ * limit_ / plan_.modulus / 8;
  }

  void add_bucket_tier() {
    const double segment_rows = plan_.geometry.segment_rows();
    const double buckets = planes_ * std::ceil(chunk_rows_ / segment_rows);
    const double lines_per_hit =
        1 - std::exp(-std::min(chunk_rows_, segment_rows) / 512 / (plan_.bucket_bytes / 4.0));
    rates_.per_large_hit = kFiledHit + buckets * kFiledHitPerBucket + lines_per_hit * kLineFetch;
    rates_.per_large_prime = kStreamedPrime;
    rates_.per_large_visit = kStreamedVisit;
    rates_.per_bucket = plan_.bucket_bytes * kFreshByte;
    // Only the primes with a multiple in the chunk go on to its planes.
    const double visits = planes_ * primes_hitting(chunk_rows_ * plan_.modulus, base_limit_, limit_);
    in_pieces_ = large_hits() * rates_.per_large_hit +
                 chunks_ * (stream_seconds() + large_primes() * kStreamedPrime + visits * kStreamedVisit +
                            plan_.threads * buckets * rates_.per_bucket);
    fresh_bytes_ = planes_ * rows_ / 8;
  }

  void add_tests() {
    const auto height = static_cast<double>(request_.end);
    const TestSeconds test = test_seconds(request_.end, request_.has_ifma);
    const double primes = 1 / std::log(height);
    // By Mertens' theorem, this share of the integers survives.
    const double survivors = std::max(primes, 0.5615 / std::log(std::max<double>(limit_, kPatternLimit)));
    // Every survivor meets the first base, and the primes meet the others.
    rates_.per_tested_number = test.first_base + test.other_bases * primes / survivors;
    in_pairs_ += static_cast<double>(request_.width) * survivors * rates_.per_tested_number;
  }

  Plan& plan_;
  Rates& rates_;
  const Request& request_;
  double planes_;
  double limit_;
  double base_limit_;
  double rows_;
  double chunks_;
  double chunk_rows_;
  /// Seconds of work that threads share out in pairs of planes, and in the much finer pieces of primes.
  double in_pairs_ = 0;
  double in_pieces_ = 0;
  double fresh_bytes_ = 0;
};

}  // namespace

double predict(Plan& plan, const Request& request) { return Model(plan, request).clock_seconds(); }

double primes_up_to(double x) { return x < 8 ? 0 : x / (std::log(x) - 1.08); }

double hits_per_row(double from, double to) {
  return to <= from ? 0 : std::log(std::log(to) / std::log(from));
}

double striking_seconds_per_row(const Geometry& geometry, double from, double limit, double rows) {
  if (limit <= from) return 0;
  const double small_limit = std::clamp<double>(geometry.small_limit, from, limit);
  const double block_limit = std::clamp<double>(geometry.block_limit, from, limit);
  const auto primes = [&](double to) { return primes_up_to(to) - primes_up_to(from); };
  const double crowded = std::max(0.0, primes_up_to(limit) - primes_up_to(kIndexedFrom));
  const double visits =
      primes(block_limit) * kMediumVisit * std::ceil(rows / (8.0 * geometry.block_bytes)) +
      (primes(limit) * kMediumVisit + crowded * kCrowdedVisit) * std::ceil(rows / geometry.segment_rows());
  const double start = primes(small_limit) * kSmallStart + primes(limit) * kMediumStart;
  return (start + visits) / rows + hits_per_row(from, small_limit) * kSmallHit +
         hits_per_row(small_limit, block_limit) * kBlockHit + hits_per_row(block_limit, limit) * kSegmentHit;
}

TestSeconds test_seconds(u128 height, bool has_ifma) {
  const double bits = std::log2(static_cast<double>(height) + 1);
  const auto per_base = [&](double base_bits) {
    if (has_ifma) return bits * (bits + base_bits < 52 ? kNarrowIfmaBit : kWideIfmaBit);
    return bits * (bits + base_bits < 58 ? kNarrowVectorBit : kWideVectorBit);
  };
  return {.first_base = kTestStart + per_base(1),
          .other_bases = kTestStart + per_base(4.5) * static_cast<double>(bases_needed(height) - 1)};
}

u128 leading_bits(u128 value, unsigned bits) {
  unsigned shift = 0;
  while (value >> shift >> bits != 0) ++shift;
  return value >> shift << shift;
}

double rising_seconds(Interval interval, const std::function<double(u128, u128)>& planned_seconds) {
  if (interval.empty()) return 0;
  // Plans change in steps, so only a line through widths that lie well apart is sure to rise.
  u128 narrower = 1;
  while (2 * narrower <= interval.width()) narrower *= 2;
  const auto seconds = [&](u128 width) { return planned_seconds(interval.begin + width / 2, width); };
  const double beyond = static_cast<double>(interval.width() - narrower) / static_cast<double>(narrower);
  const double least = seconds(narrower);
  return least + (seconds(2 * narrower) - least) * beyond;
}

}  // namespace primeherd::sieve
