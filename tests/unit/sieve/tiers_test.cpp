// Checks the floating-point arithmetic of the tiers, bit for bit against integer division, at heights where
// a whole sieve would take minutes and Miller–Rabin would hide a missed strike.
#include <cstring>

#include "common/sieve/bucket_tier.hpp"
#include "common/sieve/indexed_tier.hpp"
#include "tests/unit/sieve/peer_primes.hpp"
#include "tests/unit/sieve/reference.hpp"

namespace primeherd::test {
namespace {

using namespace sieve;

bool same_bits(const u8* bitmap, const std::vector<u8>& expected) {
  return std::memcmp(bitmap, expected.data(), expected.size()) == 0;
}

}  // namespace

TEST_CASE("the tiers of a plane strike exactly the multiples of their primes, up to 1e24") {
  constexpr u32 kRows = 1 << 16;
  const u32 modulus = GENERATE(from_range(kWheels));
  Random random(modulus);
  const Wheel& wheel = Wheel::of(modulus);
  const u128 first_row = kMaxNumber / modulus - random.below(power(10, 18));
  const u32 residue = wheel.residues[static_cast<std::size_t>(random.below(wheel.residues.size()))];
  const std::vector<u8> expected =
      multiples_in_plane(peer_primes(7, kMediumLimit), modulus, first_row * modulus + residue, kRows);
  BasePrimes primes;
  primes.prepare(kMediumLimit, wheel);
  for_each_vector_target([&] {
    PlaneSieve sieve({this_cpu_geometry(), wheel, primes, kMediumLimit}, kRows);
    sieve.start(residue, first_row, kRows);
    REQUIRE(same_bits(reinterpret_cast<const u8*>(sieve.next().words), expected));
  });
}

TEST_CASE("the indexed tier strikes exactly the multiples of its primes, up to its highest row") {
  const Plan plan{.geometry = this_cpu_geometry(),
                  .modulus = GENERATE(30U, 2310U),
                  .limit = 6'000'000,
                  .large_primes = LargePrimes::kIndexed,
                  .chunk_rows = GENERATE(40'000U, 2'400'000U)};
  Random random(plan.modulus + plan.chunk_rows);
  const Wheel& wheel = Wheel::of(plan.modulus);
  const u128 first_row = kMaxIndexedRow - 1 - random.below(power(2, 60));
  const u32 residue = plan.modulus + 1;
  const std::vector<u8> expected = multiples_in_plane(peer_primes(kIndexedFrom, plan.limit), plan.modulus,
                                                      first_row * plan.modulus + residue, plan.chunk_rows);
  Progress progress;
  Meter meter(progress, 1);
  Ticker ticker(meter);
  BasePrimes primes;
  primes.prepare(plan.base_limit(), wheel);
  const PrimeTable table(plan, primes, meter);
  for_each_vector_target([&] {
    IndexedTier tier(plan, table, meter);
    tier.sort(first_row);
    const Buffer bitmap(bitmap_bytes(plan.chunk_rows));
    tier.strike(residue, plan.chunk_rows, bitmap.at(), ticker);
    REQUIRE(same_bits(bitmap.at(), expected));
  });
}

TEST_CASE("the bucket tier strikes exactly the multiples of primes up to 1e12, up to 1e24") {
  const Plan plan{
      .geometry = this_cpu_geometry(), .large_primes = LargePrimes::kStreamed, .chunk_rows = 1 << 23};
  const u64 first_prime =
      GENERATE(u64{kMediumLimit}, u64{1} << 30, u64{1} << 32, u64{999'990'000'000}) / 30 * 30 + 7;
  Random random(first_prime);
  const u128 first_row = kMaxNumber / 30 - random.below(power(10, 18));

  const u32 run_rows = first_prime < (1U << 24) ? 6400 : 320'000;
  std::vector<u64> run_words(run_rows / 64, ~u64{0});
  std::vector<u64> primes = peer_primes(first_prime, first_prime + u64{30} * run_rows - 1);
  std::erase_if(primes, [](u64 prime) { return prime % 30 != 7; });
  for (const u64 prime : primes)
    run_words[(prime - first_prime) / 30 / 64] ^= u64{1} << ((prime - first_prime) / 30 % 64);

  std::vector<std::vector<u8>> expected;
  for (const u32 residue : Wheel::of(30).residues) {
    expected.push_back(multiples_in_plane(primes, 30, first_row * 30 + residue, plan.chunk_rows));
  }
  REQUIRE((expected != std::vector(8, std::vector<u8>(plan.chunk_rows / 8))));
  Progress progress;
  Meter meter(progress, 1);
  Ticker ticker(meter);
  std::array<std::mutex, 1> locks;
  for_each_vector_target([&] {
    const Buffer bitmaps(plan.chunk_rows);
    BucketTier tier(plan, {bitmaps.at(), plan.chunk_rows / 8, first_row, plan.chunk_rows, locks}, ticker);
    tier.strike({run_words.data(), {0, run_rows}, first_prime});
    tier.finish();
    for (u32 plane = 0; plane < 8; ++plane)
      REQUIRE(same_bits(bitmaps.at(plane * plan.chunk_rows / 8), expected[plane]));
  });
}

}  // namespace primeherd::test
