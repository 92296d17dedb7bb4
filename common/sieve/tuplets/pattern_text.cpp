// Patterns as people write them: `parse_patterns` and `name_of`.
#include <algorithm>
#include <array>
#include <numeric>

#include "common/numbers/characters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/sieve/tuplets/pattern.hpp"

namespace primeherd {
namespace {

struct NamedPatterns {
  std::string_view name;
  /// Those beyond the last are empty.
  std::array<std::string_view, 3> offsets;
  /// Whether `name_of` gives the name. It must not for offsets that a release spelled without one.
  bool is_spelling = true;
};

/// From triplets on, these are all the admissible patterns of the least span.
constexpr std::array<NamedPatterns, 9> kNames{{
    {"twins", {"0,2"}},
    {"cousins", {"0,4"}},
    {"sexy", {"0,6"}, false},
    {"triplets", {"0,2,6", "0,4,6"}},
    {"quadruplets", {"0,2,6,8"}},
    {"quintuplets", {"0,2,6,8,12", "0,4,6,10,12"}},
    {"sextuplets", {"0,4,6,10,12,16"}},
    {"septuplets", {"0,2,6,8,12,18,20", "0,2,8,12,14,18,20"}},
    {"octuplets", {"0,2,6,8,12,18,20,26", "0,2,6,12,14,20,24,26", "0,6,8,14,18,20,24,26"}},
}};

/// What was typed, which need not be a pattern. A number may be negative, as in (p-2, p, p+4).
using Numbers = std::vector<i128>;

/// Reads text in lower case from left to right. Blanks may stand between any two of its parts.
///
///   pattern = [letter "+"] list | list "+" letter, in which the list may be in brackets
///   list    = member {["," | ";"] member}
///   member  = ["-" | "+"] digits | letter [("+" | "-") digits]
///
/// There is one letter at most. It stands outside the list, or in every member. All members are separated
/// alike, since the blank in "0,2 100" may group digits.
class ListReader {
 public:
  explicit ListReader(std::string_view text) : rest_(text) {}

  /// Nothing if the text is no such list.
  std::optional<Numbers> read() {
    const bool has_prefix = accept_prefix();
    const char opening = take_one_of("([{");
    Numbers numbers;
    for (char first_separator = 0;;) {
      const std::optional<i128> number = member(numbers.empty());
      if (!number) return std::nullopt;
      numbers.push_back(*number);
      const char separator = is_digit(next()) || is_letter(next()) ? ' ' : take_one_of(",;");
      if (separator == 0) break;
      if (numbers.size() == 1) first_separator = separator;
      if (separator != first_separator) return std::nullopt;
    }
    if (opening != 0 && take_one_of(opening == '(' ? ")" : opening == '[' ? "]" : "}") == 0)
      return std::nullopt;
    const bool has_suffix = opening != 0 && take_one_of("+") != 0;
    if (has_suffix && take_one_of(kLetters) == 0) return std::nullopt;
    if (letter_ != 0 && numbers.size() == 1) return std::nullopt;  // a stray letter is no pattern
    if (int{has_prefix} + int{has_suffix} + int{letter_ != 0} > 1) return std::nullopt;
    return next() == 0 && rest_.empty() ? std::optional(numbers) : std::nullopt;
  }

 private:
  static constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";
  static bool is_letter(char c) { return c >= 'a' && c <= 'z'; }

  /// Skips blanks. 0 at the end.
  char next() {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\r\n")));
    return rest_.empty() ? '\0' : rest_.front();
  }

  /// Consumes the next character and returns it if it is one of these; otherwise returns 0.
  char take_one_of(std::string_view characters) {
    const char found = next();
    if (found == 0 || characters.find(found) == std::string_view::npos) return 0;
    rest_.remove_prefix(1);
    return found;
  }

  /// The "n+" before a bracket.
  bool accept_prefix() {
    ListReader ahead = *this;
    if (ahead.take_one_of(kLetters) == 0 || ahead.take_one_of("+") == 0) return false;
    if (ListReader(ahead).take_one_of("([{") == 0) return false;
    *this = ahead;
    return true;
  }

  std::optional<i128> member(bool is_first) {
    const char letter = take_one_of(kLetters);
    if (is_first) letter_ = letter;
    if (letter != letter_) return std::nullopt;
    const bool is_joined = letter != 0 && !rest_.empty() && (is_digit(rest_[0]) || is_letter(rest_[0]));
    if (is_joined) return std::nullopt;
    const char sign = take_one_of("+-");
    if (letter != 0 && sign == 0) return 0;
    next();
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    const std::optional<u128> value = from_decimal(digits);
    if (!value || *value > 2 * kMaxNumber || (!rest_.empty() && is_letter(rest_[0]))) return std::nullopt;
    return sign == '-' ? -static_cast<i128>(*value) : static_cast<i128>(*value);
  }

  std::string_view rest_;
  char letter_ = 0;
};

/// A number that is out of range stays so.
std::vector<std::uint32_t> as_offsets(const Numbers& numbers) {
  std::vector<std::uint32_t> offsets;
  for (const i128 number : numbers) {
    offsets.push_back(number < 0 || number > kMaxTupletSpan ? kMaxTupletSpan + 1
                                                            : static_cast<std::uint32_t>(number));
  }
  return offsets;
}

/// What to write instead of numbers that are no pattern, for each way in which they may have been meant.
/// Nobody is likely to mean a pattern that is not admissible, so those come up only for want of others.
std::string advice_on(const Numbers& numbers) {
  Numbers members = numbers;
  std::sort(members.begin(), members.end());
  const i128 least = members.front();
  for (i128& member : members) member -= least;
  Numbers after_zero = numbers;
  if (numbers.front() != 0) after_zero.insert(after_zero.begin(), 0);
  Numbers steps = after_zero;
  std::partial_sum(steps.begin(), steps.end(), steps.begin());

  const std::array<std::pair<const Numbers&, const char*>, 3> readings{
      {{members, " if these are the members"},
       {after_zero, " if the 0 was left out"},
       {steps, " if these are the steps between members"}}};
  std::string advice;
  for (const bool admissible : {true, false}) {
    std::vector<TupletPattern> offered;
    for (const auto& [reading, condition] : readings) {
      if (reading.size() < 2 || !TupletPattern::fault_in(as_offsets(reading)).empty()) continue;
      const TupletPattern pattern(as_offsets(reading));
      if (pattern.admissible() != admissible || std::ranges::count(offered, pattern) != 0) continue;
      advice.append(offered.empty() ? "; write " : ", or ").append(to_string(pattern)).append(condition);
      offered.push_back(pattern);
    }
    if (!advice.empty()) break;
  }
  return advice;
}

[[noreturn]] void refuse(std::string_view text, std::string_view cause) {
  constexpr std::size_t kLongestQuote = 80;
  std::string quote(text.substr(0, kLongestQuote));
  std::replace_if(
      quote.begin(), quote.end(), [](unsigned char c) { return c < ' '; }, ' ');
  throw InputError("'" + quote + (text.size() > kLongestQuote ? "..." : "") +
                   "' is not a pattern: " + std::string(cause));
}

/// `plain` is `text` in lower case and without typography.
TupletPattern parse_offsets(std::string_view text, std::string_view plain) {
  const std::optional<Numbers> numbers = ListReader(plain).read();
  if (!numbers) {
    std::string advice = "give offsets such as 0,2,6, or one of";
    for (const NamedPatterns& named : kNames) advice.append(" ").append(named.name).append(",");
    advice.pop_back();
    refuse(text, advice);
  }
  std::string fault = TupletPattern::fault_in(as_offsets(*numbers));
  if (fault.empty()) return TupletPattern(as_offsets(*numbers));
  if (numbers->front() != 0) {
    fault = "the first offset must be 0";
  } else if (std::ranges::min(*numbers) < 0) {
    fault = "no offset may be negative";
  }
  refuse(text, fault + advice_on(*numbers));
}

/// "twin" for "twins", "twin primes" or "twin-prime", and "triplet" for "prime triplets".
std::string stem_of(std::string text) {
  std::erase_if(text, [](char c) { return std::string_view(" \t\r\n-_").find(c) != std::string_view::npos; });
  std::string_view stem = text;
  if (stem.ends_with('s')) stem.remove_suffix(1);
  constexpr std::string_view kPrime = "prime";
  if (stem.ends_with(kPrime)) {
    stem.remove_suffix(kPrime.size());
  } else if (stem.starts_with(kPrime)) {
    stem.remove_prefix(kPrime.size());
  }
  return std::string(stem);
}

}  // namespace

std::vector<TupletPattern> parse_patterns(std::string_view text) {
  std::string plain = without_typography(std::string(text));
  for (char& c : plain) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const std::string stem = stem_of(plain);
  for (const NamedPatterns& named : kNames) {
    if (stem_of(std::string(named.name)) != stem) continue;
    std::vector<TupletPattern> patterns;
    for (const std::string_view offsets : named.offsets) {
      if (!offsets.empty()) patterns.push_back(parse_offsets(offsets, offsets));
    }
    return patterns;
  }
  return {parse_offsets(text, plain)};
}

std::string name_of(std::span<const TupletPattern> patterns) {
  std::string first = to_string(patterns.front());
  for (const NamedPatterns& named : kNames) {
    if (named.is_spelling && named.offsets[0] == first && named.offsets[1].empty() == (patterns.size() == 1))
      return std::string(named.name);
  }
  return first;
}

}  // namespace primeherd
