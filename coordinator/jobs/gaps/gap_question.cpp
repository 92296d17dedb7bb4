#include "coordinator/jobs/gaps/gap_question.hpp"

#include "common/numbers/input_error.hpp"

namespace primeherd {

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

std::string to_string(const GapQuestion& question) {
  std::string text =
      "gaps " + to_short_string(question.range.begin) + " " + to_short_string(question.range.end - 1);
  if (question.least_size) text += " --min " + std::to_string(*question.least_size);
  if (question.only_records) text += " --records";
  return text;
}

}  // namespace primeherd
