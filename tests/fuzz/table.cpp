// Links: herd_import
#include "common/numbers/input_error.hpp"
#include "common/numbers/logarithmic_integral.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

void check_rows(const ImportedTable& table, std::string_view bytes, u128 limit) {
  const TableRow* previous = nullptr;
  for (const TableRow& row : table.rows) {
    require(row.x <= limit, "x is in range");
    require(row.line >= 1 && (row.line <= bytes.size() || bytes.starts_with('\x1f')), "the line exists");
    const PiBounds bounds = pi_bounds(row.x);
    require(bounds.least <= row.pi && row.pi <= bounds.most, "a count is within the bound");
    require(previous == nullptr || (previous->x < row.x && previous->pi <= row.pi), "rows ascend");
    previous = &row;
  }
}

void check(std::string_view bytes, const ImportOptions& options) {
  try {
    check_rows(read_table(std::string(bytes), options), bytes, options.limit);
  } catch (const InputError& error) {
    require_harmless_message(error.what());
  }
}

}  // namespace
}  // namespace primeherd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  primeherd::ImportOptions options;
  if (size % 4 == 0) options.base = 10;  // chosen by the length, so that a seed stays a plain table
  if (size % 3 == 0) options.limit = primeherd::power(10, 30);
  primeherd::check({data, size}, options);
  return 0;
}
