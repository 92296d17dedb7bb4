// Runs the Miller–Rabin of AVX-512 IFMA on any CPU, with plain arithmetic in the place of ifma.inl.
#include <algorithm>
#include <bit>

#include "common/sieve/kernels.hpp"
#include "common/sieve/primality.hpp"
#include "tests/unit/sieve/reference.hpp"

#define HWY_COMPILE_ONLY_SCALAR
#include <hwy/highway.h>

namespace primeherd::sieve {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using WordTag = hn::ScalableTag<u64>;
using Words = hn::Vec<WordTag>;
constexpr std::size_t kWordLanes = 1;

constexpr u64 kRadix = u64{1} << 52;

u128 product_of_limbs(Words a, Words b) { return u128{a.raw % kRadix} * (b.raw % kRadix); }

Words add_low_product(Words sum, Words a, Words b) {
  return Words(sum.raw + static_cast<u64>(product_of_limbs(a, b) % kRadix));
}

Words add_high_product(Words sum, Words a, Words b) {
  return Words(sum.raw + static_cast<u64>(product_of_limbs(a, b) / kRadix));
}

#include "common/sieve/limbs.inl"
#include "common/sieve/primality_group.inl"
#include "common/sieve/primality_ifma.inl"
// The test itself needs the groups.
#include "common/sieve/primality.inl"

constexpr std::array<u32, 13> kBases{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};

std::vector<u128> passing(std::vector<u128> numbers, std::span<const u32> bases) {
  numbers.resize(keep_strong_probable_primes(numbers, 0, bases, std::ranges::max(numbers)));
  return numbers;
}

void check_keeps_primes(const std::vector<u128>& numbers) {
  std::vector<u128> primes = numbers;
  std::erase_if(primes, [](u128 n) { return !is_prime(n); });
  REQUIRE(!primes.empty());
  const std::span<const u32> bases(kBases);
  const std::size_t needed = bases_needed(std::ranges::max(numbers));
  REQUIRE((passing(passing(numbers, bases.first(1)), bases.subspan(1, needed - 1)) == primes));
}

}  // namespace

TEST_CASE("emulated IFMA keeps the primes of every size") {
  std::vector<u128> tops{kMaxNumber + 20'000, kRadix / 23};
  for (unsigned bits = 11; bits <= 81; ++bits) tops.push_back(u128{1} << bits);
  for (const u128 top : tops) {
    CAPTURE(top);
    std::vector<u128> numbers;
    for (u128 n = (top - 2) | 1; numbers.size() < 101; n -= 2) {
      if (n % 3 != 0 && n % 5 != 0) numbers.push_back(n);
    }
    check_keeps_primes(numbers);
  }
}

TEST_CASE("emulated IFMA keeps the primes with any power of two in n - 1") {
  test::Random random(18);
  const unsigned bits = GENERATE(46, 80);
  std::vector<u128> numbers;
  for (unsigned twos = 6; twos < bits; ++twos) {
    for (int i = 0; i < 30; ++i) numbers.push_back((random.any_size(u128{1} << (bits - twos)) << twos) + 1);
  }
  check_keeps_primes(numbers);
}

TEST_CASE("emulated IFMA passes a strong pseudoprime for just as many bases as it should") {
  using Case = std::pair<const char*, std::size_t>;  // from OEIS A014233
  const Case pseudoprime =
      GENERATE(Case{"2047", 1}, Case{"3215031751", 4}, Case{"3474749660383", 6}, Case{"341550071728321", 8},
               Case{"3825123056546413051", 11}, Case{"318665857834031151167461", 12});
  const u128 n = from_decimal(pseudoprime.first).value();
  CAPTURE(n);
  CHECK(passing({n}, std::span(kBases).first(pseudoprime.second)).size() == 1);
  CHECK(passing({n}, std::span(kBases).first(pseudoprime.second + 1)).empty());
}

}  // namespace primeherd::sieve
