#include "common/sieve/tuplets/pattern.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "common/numbers/input_error.hpp"
#include "common/sieve/tuplets/tuplet_wheel.hpp"

namespace primeherd {

using sieve::u32;

namespace {

/// The product, over all primes, of how much likelier the members are to escape it than unrelated numbers.
double hardy_littlewood_constant(const TupletPattern& pattern) {
  const auto members = static_cast<double>(pattern.size());
  double constant = 1;
  for (const u32 prime : sieve::least_primes()) {
    const double share = 1.0 / prime;
    constant *= (prime - pattern.classes_covered(prime)) * share / std::pow(1 - share, members);
  }
  // Each later factor is close to 1 - k(k-1)/2p², and the sum of 1/p² beyond P to 1 / P(ln P + 1).
  static_assert(sieve::kLeastPrimesLimit > kMaxTupletSpan);
  const double limit = sieve::kLeastPrimesLimit;
  return constant * std::exp(-members * (members - 1) / 2 / (limit * (std::log(limit) + 1)));
}

}  // namespace

TupletPattern::TupletPattern(std::vector<u32> offsets) : offsets_(std::move(offsets)) {
  if (const std::string fault = fault_in(offsets_); !fault.empty())
    throw InputError("'" + to_string(*this) + "' is not a pattern: " + fault);
  constant_ = hardy_littlewood_constant(*this);
}

std::string TupletPattern::fault_in(std::span<const u32> offsets) {
  if (offsets.size() > kMaxTupletMembers) {
    return "it has " + to_string(offsets.size()) + " offsets, and the most is " +
           to_string(kMaxTupletMembers);
  }
  if (std::any_of(offsets.begin(), offsets.end(), [](u32 offset) { return offset > kMaxTupletSpan; })) {
    return "no offset may exceed " + to_string(kMaxTupletSpan);
  }
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    if (offsets[i] == offsets[i - 1]) return "it has the offset " + to_string(offsets[i]) + " twice";
    if (offsets[i] < offsets[i - 1]) {
      return "the offsets must ascend, but " + to_string(offsets[i]) + " follows " +
             to_string(offsets[i - 1]);
    }
  }
  if (offsets.empty() || offsets[0] != 0) return "the first offset must be 0";
  return "";
}

u32 TupletPattern::classes_covered(u32 prime) const {
  if (prime > span()) return static_cast<u32>(size());
  std::bitset<kMaxTupletSpan> covered;
  u32 count = 0;
  for (const u32 offset : offsets_) {
    if (!covered[offset % prime]) ++count;
    covered.set(offset % prime);
  }
  return count;
}

std::optional<u32> TupletPattern::covering_prime() const {
  for (const u32 prime : sieve::least_primes()) {
    if (prime > size()) break;
    if (classes_covered(prime) == prime) return prime;
  }
  return std::nullopt;
}

Interval TupletPattern::smallest_members(Interval interval, CountBy by) const {
  const u128 shift = by == CountBy::kLargest ? span() : 0;
  return {std::max(interval.begin, shift) - shift, std::max(interval.end, shift) - shift};
}

std::string to_string(const TupletPattern& pattern) {
  std::string text;
  for (const u32 offset : pattern.offsets()) text.append(text.empty() ? "" : ",").append(to_string(offset));
  return text;
}

}  // namespace primeherd
