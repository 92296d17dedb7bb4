#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "common/numbers/characters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/system/text.hpp"
#include "common/system/text_file.hpp"

namespace primeherd {
namespace {

constexpr double kMinute = 60;
constexpr double kHour = 3600;
constexpr double kDay = 86400;

/// A number, and what stands between it and the next: "h" in 1h30m, ":" in 30:00, nothing at the end.
struct Field {
  double value = 0;
  std::string_view suffix;
};

/// Empty unless the text starts with a number.
std::vector<Field> fields_of(std::string_view text) {
  std::vector<Field> fields;
  while (!text.empty()) {
    double value = 0;
    const auto read =
        std::from_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed);
    if (read.ec != std::errc{} || !(value >= 0 && value < 1e9)) return {};
    text.remove_prefix(read.ptr - text.data());
    const std::string_view suffix = text.substr(0, text.find_first_of("0123456789."));
    fields.push_back({value, trim(suffix)});
    text.remove_prefix(suffix.size());
  }
  return fields;
}

/// The seconds in the unit of that name, or 0.
double unit_named(std::string_view name) {
  const auto is_one_of = [name](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  if (is_one_of({"s", "sec", "secs", "second", "seconds"})) return 1;
  if (is_one_of({"m", "min", "mins", "minute", "minutes"})) return kMinute;
  if (is_one_of({"h", "hr", "hrs", "hour", "hours"})) return kHour;
  if (is_one_of({"d", "day", "days"})) return kDay;
  return 0;
}

/// The unit of each field; empty if the fields are in no known form.
std::vector<double> units_of(const std::vector<Field>& fields) {
  std::string shape;
  for (const Field& field : fields) shape.append("N").append(field.suffix);
  if (shape == "N") return {1};
  // The forms of sbatch --time.
  if (shape == "N:N") return {kMinute, 1};
  if (shape == "N:N:N") return {kHour, kMinute, 1};
  if (shape == "N-N" || shape == "N-N:N" || shape == "N-N:N:N") return {kDay, kHour, kMinute, 1};

  std::vector<double> units;
  for (const Field& field : fields) {
    const double unit = unit_named(field.suffix);
    if (unit == 0 || (!units.empty() && unit >= units.back())) return {};
    units.push_back(unit);
  }
  return units;
}

}  // namespace

Seconds parse_duration(std::string_view text) {
  const std::string typed = lower_case(without_typography(std::string(text)));
  const std::vector<Field> fields = fields_of(trim(typed));
  const std::vector<double> units = units_of(fields);
  if (units.empty()) {
    throw InputError(fmt::format(
        "\"{}\" is not a duration; write 90s, 15m, 1h30m, 2d, MM:SS, HH:MM:SS or DAYS-HH:MM:SS", text));
  }
  double seconds = 0;
  for (std::size_t i = 0; i < fields.size(); ++i) seconds += fields[i].value * units[i];
  return Seconds{seconds};
}

}  // namespace primeherd
