#include "common/sieve/tuplets/pattern.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>

#include "common/numbers/input_error.hpp"
#include "common/sieve/tuplets/tuplet_wheel.hpp"

namespace primeherd {

using sieve::u32;

namespace {

struct NamedPatterns {
  std::string_view name;
  std::string_view offsets;
  /// Empty if the pattern is its own mirror image.
  std::string_view mirror_image;
};

constexpr std::array<NamedPatterns, 6> kNames{{
    {"twins", "0,2"},
    {"cousins", "0,4"},
    {"triplets", "0,2,6", "0,4,6"},
    {"quadruplets", "0,2,6,8"},
    {"quintuplets", "0,2,6,8,12", "0,4,6,10,12"},
    {"sextuplets", "0,4,6,10,12,16"},
}};

[[noreturn]] void refuse(std::string_view text, std::string_view cause) {
  constexpr std::size_t kLongestQuote = 80;
  std::string quote(text.substr(0, kLongestQuote));
  std::replace_if(
      quote.begin(), quote.end(), [](unsigned char c) { return c < ' '; }, ' ');
  throw InputError("'" + quote + (text.size() > kLongestQuote ? "..." : "") +
                   "' is not a pattern: " + std::string(cause));
}

/// Empty if the offsets make a pattern.
std::string fault_in(const std::vector<u32>& offsets) {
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

TupletPattern parse_offsets(std::string_view text) {
  std::vector<u32> offsets;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(',', begin), text.size());
    std::string_view digits = text.substr(begin, end - begin);
    while (digits.starts_with(' ')) digits.remove_prefix(1);
    while (digits.ends_with(' ')) digits.remove_suffix(1);
    const std::optional<u128> offset = from_decimal(digits);
    if (!offset) {
      std::string advice = "give offsets such as 0,2,6, or one of";
      for (const NamedPatterns& named : kNames) advice.append(" ").append(named.name).append(",");
      advice.pop_back();
      refuse(text, advice);
    }
    offsets.push_back(static_cast<u32>(std::min<u128>(*offset, kMaxTupletSpan + 1)));
    begin = end + 1;
  }
  if (const std::string fault = fault_in(offsets); !fault.empty()) refuse(text, fault);
  return TupletPattern(std::move(offsets));
}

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
  if (const std::string fault = fault_in(offsets_); !fault.empty()) refuse(to_string(*this), fault);
  constant_ = hardy_littlewood_constant(*this);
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

std::vector<TupletPattern> parse_patterns(std::string_view text) {
  for (const NamedPatterns& named : kNames) {
    if (text != named.name) continue;
    if (named.mirror_image.empty()) return {parse_offsets(named.offsets)};
    return {parse_offsets(named.offsets), parse_offsets(named.mirror_image)};
  }
  return {parse_offsets(text)};
}

std::string name_of(std::span<const TupletPattern> patterns) {
  std::string first = to_string(patterns.front());
  for (const NamedPatterns& named : kNames) {
    if (named.offsets == first && named.mirror_image.empty() == (patterns.size() == 1))
      return std::string(named.name);
  }
  return first;
}

}  // namespace primeherd
