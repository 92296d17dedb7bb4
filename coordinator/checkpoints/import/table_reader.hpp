#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/numbers/integer.hpp"

namespace primeherd {

struct TableRow {
  u128 x;
  u128 pi;
  /// The first line of the input that states this row, from 1.
  std::size_t line;
};

struct ImportedTable {
  /// Strictly ascending in x; repeated rows are merged.
  std::vector<TableRow> rows;
  /// Rows above the limit, which are skipped.
  std::size_t beyond_range = 0;
};

struct ImportOptions {
  /// The first column holds exponents of this base, as in an OEIS b-file.
  std::optional<u128> base;
  /// The largest x to take; at most 10^36.
  u128 limit = kMaxNumber;
};

/// The limit on an input, both as it is and after decompression.
inline constexpr std::size_t kMaxImportBytes = std::size_t{1} << 30;

/// Reads a table of π(x) in any of the forms of docs/import.md, all of it or nothing. Throws InputError,
/// "line N: cause", for a value that is rounded, ambiguous, out of order, in conflict with another row or
/// outside Schoenfeld's bound. Conflicts with known checkpoints are left to the caller. `bytes` must be
/// within the size limit, as those of `read_import_file` are.
ImportedTable read_table(std::string bytes, const ImportOptions& options);

/// The bytes of a file, or of stdin for "-". Throws InputError if it is unreadable or past the limit.
std::string read_import_file(const std::string& path);

}  // namespace primeherd
