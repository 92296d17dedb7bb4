#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/numbers/input_error.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"
#include "tests/support/catch.hpp"

namespace primeherd {

/// The outcome of most inputs in these tests.
inline constexpr const char* kRows = "1e6=78498 1e9=50847534";

/// The rows as "x=pi x=pi", then "+N" for those beyond the range; or the refusal.
inline std::string outcome(std::string_view bytes, const ImportOptions& options = {}) {
  try {
    const ImportedTable table = read_table(std::string(bytes), options);
    std::vector<std::string> words;
    words.reserve(table.rows.size() + 1);
    for (const TableRow& row : table.rows) words.push_back(to_short_string(row.x) + "=" + to_string(row.pi));
    if (table.beyond_range != 0) words.push_back(fmt::format("+{}", table.beyond_range));
    return fmt::to_string(fmt::join(words, " "));
  } catch (const InputError& error) {
    return error.what();
  }
}

inline void check_reads(std::string_view bytes, const std::string& rows = kRows,
                        const ImportOptions& options = {}) {
  CAPTURE(bytes);
  CHECK(outcome(bytes, options) == rows);
}

/// Line 0 stands for a refusal of the input as a whole.
inline void check_refuses(std::string_view bytes, int line, std::string_view cause,
                          const ImportOptions& options = {}) {
  const std::string message = outcome(bytes, options);
  CAPTURE(bytes, line, cause, message);
  CHECK(message.starts_with(line == 0 ? "the " : fmt::format("line {}: ", line)));
  CHECK(message.find(cause) != std::string::npos);
}

}  // namespace primeherd
