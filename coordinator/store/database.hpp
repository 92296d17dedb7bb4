#pragma once

#include <SQLiteCpp/Database.h>

#include <memory>

#include "common/system/files.hpp"
#include "coordinator/store/storage_error.hpp"

namespace primeherd {

/// Throws if the SQLite library is too old for our tables.
std::unique_ptr<SQLite::Database> connect(const Path& file, int flags);

/// 0 for a database that is still empty. Throws UnusableDatabase for a foreign or a newer one.
int format_version(SQLite::Database& database);

/// Creates the database, or brings it to the current format. A file that is damaged, foreign or newer is
/// refused unchanged. Only one process at a time may do this.
std::unique_ptr<SQLite::Database> open_to_write(const Path& file);

/// The same refusals. Null if the file is missing, or waits for a writer to set it up or migrate it.
std::unique_ptr<SQLite::Database> open_to_read(const Path& file);

/// Throws UnusableDatabase unless every page is in order. It reads the whole file.
void check_every_page(SQLite::Database& database);

/// Whether the error may come from a disk that is full or read-only. SQLite seldom says which.
bool is_disk_trouble(const SQLite::Exception& error);

/// Throws the error again as a StorageError or an UnusableDatabase that names the file.
[[noreturn]] void translate(const SQLite::Exception& error, const Path& file);

}  // namespace primeherd
