#pragma once

#include "common/system/files.hpp"

namespace primeherd {

/// Whether the file is a database of ours, in any format version up to the current one. Throws
/// StorageError if it cannot be read.
bool is_our_database(const Path& file);

/// Writes a checked and flushed copy of one state of the database, without holding up its writer. The target
/// is replaced in one step, or not at all. The source keeps its format version, and its disk may be full or
/// read-only.
void copy_database(const Path& source, const Path& target);

}  // namespace primeherd
