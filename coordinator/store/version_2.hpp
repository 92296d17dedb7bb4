#pragma once

#include <SQLiteCpp/Database.h>

namespace primeherd {

/// From format version 1, in which every job was a sieve, to version 2, in which a job has a kind and lanes.
void migrate_to_version_2(SQLite::Database& database);

}  // namespace primeherd
