#include "coordinator/jobs/gaps/gap_question.hpp"

#include "common/numbers/input_error.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd {
namespace {

/// The greatest prime below the position, or 0.
u128 prime_before(u128 position) {
  while (position > 2) {
    if (sieve::is_prime(--position)) return position;
  }
  return 0;
}

}  // namespace

GapQuestion::GapQuestion(WordReader& words) try {
  words(range.begin, range.end, least_size, only_records, format);
  validate();
} catch (const InputError& error) {
  throw Malformed(error.what());
}

void GapQuestion::write(WordWriter& words) const {
  words(range.begin, range.end, least_size, only_records, format);
}

void GapQuestion::validate() const {
  if (range.empty() || range.end > kMaxNumber + 1) throw InputError("the range must lie within [0, 1e24]");
  if (static_cast<unsigned>(format) > static_cast<unsigned>(TableFormat::json))
    throw InputError("gaps are printed as tsv, csv or json");
}

Interval GapQuestion::starts() const {
  if (!by_largest) return range;
  const Interval starts{prime_before(range.begin), prime_before(range.end)};
  return starts.empty() ? range : starts;  // a range without a prime starts no gap either
}

std::string to_string(const GapQuestion& question) {
  std::string text =
      "gaps " + to_short_string(question.range.begin) + " " + to_short_string(question.range.end - 1);
  if (question.by_largest) text += " --by largest";
  if (question.least_size) text += " --min " + std::to_string(*question.least_size);
  if (question.only_records) text += " --records";
  return text;
}

}  // namespace primeherd
