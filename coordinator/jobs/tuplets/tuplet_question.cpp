#include "coordinator/jobs/tuplets/tuplet_question.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/tasks/encoding.hpp"

namespace primeherd {

// The details are the pattern as one word, and then numbers.
TupletQuestion::TupletQuestion(const std::string& details) try {
  const std::size_t blank = details.find(' ');
  require_form(blank != std::string::npos, "the job has only a pattern");
  query.patterns = parse_patterns(details.substr(0, blank));
  WordReader words(std::string_view(details).substr(blank + 1));
  std::optional<u128> step;
  bool are_powers = false;
  words(range.begin, range.end, query.by, query.lists, step, are_powers, format);
  require_form(words.at_end() &&
                   static_cast<unsigned>(query.by) <= static_cast<unsigned>(CountBy::kLargest) &&
                   static_cast<unsigned>(format) <= static_cast<unsigned>(TableFormat::bfile),
               "an option has an unknown value");
  if (step) query.rows = {range.begin, *step, are_powers};
  validate();
} catch (const InputError& error) {
  throw Malformed(error.what());
}

std::string TupletQuestion::details() const {
  const std::optional<u128> step = query.rows ? std::optional(query.rows->step) : std::nullopt;
  return name_of(query.patterns) + " " +
         to_words(range.begin, range.end, query.by, query.lists, step, query.rows && query.rows->are_powers,
                  format);
}

void TupletQuestion::validate() const {
  constexpr u128 kMostRows = power(10, 12);
  if (range.empty() || range.end > kMaxNumber + 1) throw InputError("the range must lie within [0, 1e24]");
  if (format == TableFormat::bfile && !(query.rows && query.rows->are_powers))
    throw InputError("--format bfile is for --step x10 and --step x2");
  if (!query.rows) return;
  if (query.lists) throw InputError("--list and --step exclude each other");
  if (!query.rows->is_valid()) throw InputError("--step must be at least 1, or x10 or x2");
  if (query.rows->rows_in(range) > kMostRows)
    throw InputError("a table has at most " + to_short_string(kMostRows) + " rows; use a larger --step");
}

std::string to_string(const TupletQuestion& question) {
  const TupletQuery& query = question.query;
  std::string text =
      fmt::format("tuplets {} {} {}", name_of(query.patterns), to_short_string(question.range.begin),
                  to_short_string(question.range.end - 1));
  if (query.by == CountBy::kLargest) text += " --by largest";
  if (query.lists) text += " --list";
  if (query.rows)
    text += fmt::format(" --step {}{}", query.rows->are_powers ? "x" : "", to_short_string(query.rows->step));
  return text;
}

}  // namespace primeherd
