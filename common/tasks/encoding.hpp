#pragma once
// What the kinds of task and of job share in reading and writing their own values.

#include <stdexcept>
#include <type_traits>

#include "common/numbers/integer.hpp"

namespace primeherd {

/// A message or a stored value that no program of this version would write.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require_form(bool condition, const char* otherwise) {
  if (!condition) throw Malformed(otherwise);
}

/// Reads a decimal field that holds at most `most`. Throws Malformed.
u128 decode_number(std::string_view digits, u128 most = kMaxNumber + 1);

/// Decimal, with a minus sign if negative.
std::string to_signed_string(i128 value);
/// Throws Malformed unless it has at most 38 digits.
i128 decode_signed(std::string_view text);

/// Writes numbers as decimal words with one blank between them; an optional without a value is `-`. This is
/// the form in which kinds keep their state in the database, where it can be read by eye and by SQL.
class WordWriter {
 public:
  template <typename... Values>
  WordWriter& operator()(const Values&... values) {
    (add(values), ...);
    return *this;
  }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void add_word(const std::string& word) { (text_.empty() ? text_ : text_ += ' ') += word; }
  void add(i128 value) { add_word(to_signed_string(value)); }
  template <typename Value>
  void add(const std::optional<Value>& value) {
    if (value) return add(*value);
    add_word("-");
  }
  template <typename Value>
  void add(const Value& value) {
    add_word(to_string(static_cast<u128>(value)));
  }

  std::string text_;
};

/// Reads what a WordWriter wrote, given the same types. Throws Malformed.
class WordReader {
 public:
  explicit WordReader(std::string_view text) : rest_(text) {}

  template <typename... Values>
  WordReader& operator()(Values&... values) {
    (read(next_word(), values), ...);
    return *this;
  }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  std::string_view next_word();
  static void read(std::string_view word, i128& value) { value = decode_signed(word); }
  template <typename Value>
  static void read(std::string_view word, std::optional<Value>& value) {
    value.reset();
    if (word != "-") read(word, value.emplace());
  }
  template <typename Value>
  static void read(std::string_view word, Value& value) {
    const u128 number = decode_number(word, ~u128{0});
    value = static_cast<Value>(number);
    require_form(static_cast<u128>(value) == number, "a number is out of range");
  }

  std::string_view rest_;
};

template <typename... Values>
std::string to_words(const Values&... values) {
  return WordWriter()(values...).text();
}

}  // namespace primeherd
