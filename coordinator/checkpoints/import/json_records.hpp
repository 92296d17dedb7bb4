#pragma once

#include <memory>

#include "coordinator/checkpoints/import/record.hpp"

namespace primeherd::importing {

bool is_json(std::string_view text);

/// Reads an array of objects or of arrays, or objects one after another (JSON Lines). The keys of the
/// first object come first, as a header. Values keep their spelling, so that none passes through a double.
std::unique_ptr<RecordSource> open_json_records(std::string_view text);

}  // namespace primeherd::importing
