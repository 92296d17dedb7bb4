#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/numbers/interval.hpp"

namespace primeherd {

inline constexpr std::size_t kMaxTupletMembers = 32;
inline constexpr std::uint32_t kMaxTupletSpan = 10'000;

/// The member of a tuplet that decides which interval, or which row of a table, it belongs to.
enum class CountBy { kSmallest, kLargest };

/// The shape of a prime tuplet: n begins a tuplet if n + h is prime for every offset h. Other primes may lie
/// between the members.
class TupletPattern {
 public:
  /// Throws InputError unless the offsets ascend from 0, within kMaxTupletMembers and kMaxTupletSpan.
  explicit TupletPattern(std::vector<std::uint32_t> offsets);
  /// Why the constructor would refuse the offsets; empty if it would not.
  static std::string fault_in(std::span<const std::uint32_t> offsets);

  [[nodiscard]] std::span<const std::uint32_t> offsets() const { return offsets_; }
  [[nodiscard]] std::size_t size() const { return offsets_.size(); }
  /// The last offset.
  [[nodiscard]] std::uint32_t span() const { return offsets_.back(); }

  /// How many classes of n modulo the prime make it divide a member.
  [[nodiscard]] std::uint32_t classes_covered(std::uint32_t prime) const;

  /// The least prime that divides a member whatever n is, as 3 does for 0,2,4. Every tuplet then has that
  /// prime as a member, so none begins above it.
  [[nodiscard]] std::optional<std::uint32_t> covering_prime() const;
  [[nodiscard]] bool admissible() const { return constant_ > 0; }

  /// Hardy and Littlewood's C: they conjecture that n begins a tuplet of k members with the chance
  /// C / ln(n)^k. It is right to about k² parts in 10^8, and 0 for a pattern that is not admissible.
  [[nodiscard]] double constant() const { return constant_; }

  /// The smallest members of the tuplets that belong to the interval.
  [[nodiscard]] Interval smallest_members(Interval interval, CountBy by) const;

  bool operator==(const TupletPattern& other) const { return offsets_ == other.offsets_; }

 private:
  std::vector<std::uint32_t> offsets_;
  double constant_ = 0;
};

/// "0,2,6", which `parse_patterns` reads back.
std::string to_string(const TupletPattern& pattern);

/// Reads offsets, as in "0,2,6", "0 2 6", "[0, 2, 6]", "n+{0,2,6}" or "(p, p+2, p+6)", or a name, in any case
/// and singular or plural. A name such as "triplets" stands for several patterns of one size and span, whose
/// counts are to be added. Throws InputError, which quotes the text, names the cause, and gives the offsets
/// that may have been meant.
std::vector<TupletPattern> parse_patterns(std::string_view text);

/// The one spelling of what `parse_patterns` gave: its name or its offsets. It is stored and signed, so it
/// never changes.
std::string name_of(std::span<const TupletPattern> patterns);

}  // namespace primeherd
