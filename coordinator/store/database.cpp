#include "coordinator/store/database.hpp"

#include <SQLiteCpp/Transaction.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sqlite3.h>

#include "common/crypto/crypto.hpp"
#include "coordinator/store/schema.hpp"

namespace primeherd {
namespace {

constexpr int kBusyMilliseconds = 10'000;
/// Reading a larger file whole would slow every start. Damage in it shows when the page is needed.
constexpr std::uintmax_t kLargestCheckedWhole = 32 << 20;

const int kCurrentVersion = static_cast<int>(migrations().size());

[[noreturn]] void refuse_as_damaged(const Path& file, const std::string& cause) {
  throw UnusableDatabase(fmt::format(
      "{} is damaged ({}); move it away and use `primeherd restore` on a backup", file.string(), cause));
}

void migrate(SQLite::Database& database) {
  const int version = format_version(database);
  if (version == kCurrentVersion) return;
  SQLite::Transaction transaction(database);
  for (const char* step : migrations().subspan(version)) database.exec(step);
  if (version == 0) {
    database.exec(
        fmt::format("INSERT INTO settings VALUES ('seed', x'{}')", to_hex(as_text(random_secret()))));
  }
  database.exec(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId, kCurrentVersion));
  transaction.commit();
}

}  // namespace

std::unique_ptr<SQLite::Database> connect(const Path& file, int flags) {
  return std::make_unique<SQLite::Database>(file.string(), flags | SQLite::OPEN_NOMUTEX, kBusyMilliseconds);
}

int format_version(SQLite::Database& database) {
  // One statement, so that a writer cannot set the database up between two looks.
  SQLite::Statement header(database,
                           "SELECT *, (SELECT count(*) FROM sqlite_schema) "
                           "FROM pragma_application_id, pragma_user_version");
  header.executeStep();
  const int application = header.getColumn(0).getInt();
  const int version = header.getColumn(1).getInt();
  if (application == 0 && version == 0 && header.getColumn(2).getInt() == 0) return 0;
  if (application != kApplicationId || version < 1) {
    throw UnusableDatabase(database.getFilename() + " is not a primeherd database; name another --state");
  }
  if (version > kCurrentVersion) {
    throw UnusableDatabase(
        fmt::format("{} is from a newer primeherd (format {}; this one reads up to {}); upgrade",
                    database.getFilename(), version, kCurrentVersion));
  }
  return version;
}

std::unique_ptr<SQLite::Database> open_to_write(const Path& file) try {
  const bool is_on_disk = file != ":memory:";
  if (is_on_disk && !std::filesystem::exists(file)) {
    // It holds the coordinator's keys, and SQLite gives the log the mode of this file.
    if (!Descriptor(open(file.c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR))) {
      throw_errno("cannot create " + file.string());
    }
  }
  auto database = connect(file, SQLite::OPEN_READWRITE);
  // Closing would otherwise fold the log into a file that we may be about to refuse.
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  if (format_version(*database) > 0 && std::filesystem::file_size(file) <= kLargestCheckedWhole) {
    check_every_page(*database);
  }
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  if (database->execAndGet("PRAGMA journal_mode = WAL").getString() != "wal" && is_on_disk) {
    throw UnusableDatabase(file.string() +
                           " is on a file system without write-ahead logging; use a local disk");
  }
  database->exec(
      "PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8192;"
      "PRAGMA wal_autocheckpoint = 4096; PRAGMA journal_size_limit = 33554432");
  migrate(*database);
  return database;
} catch (const SQLite::Exception& error) {
  translate(error, file);
}

std::unique_ptr<SQLite::Database> open_to_read(const Path& file) try {
  std::error_code unreachable;
  if (!std::filesystem::exists(file, unreachable)) return nullptr;
  auto database = connect(file, SQLite::OPEN_READONLY);
  return format_version(*database) == kCurrentVersion ? std::move(database) : nullptr;
} catch (const SQLite::Exception& error) {
  // A crash while the database was first set up leaves a journal that only a writer may roll back.
  if (error.getErrorCode() == SQLITE_READONLY) return nullptr;
  translate(error, file);
}

void check_every_page(SQLite::Database& database) {
  const std::string finding = database.execAndGet("PRAGMA quick_check(1)").getString();
  if (finding != "ok") refuse_as_damaged(database.getFilename(), finding.substr(finding.rfind('\n') + 1));
}

void translate(const SQLite::Exception& error, const Path& file) {
  const int code = error.getErrorCode() & 0xFF;
  if (code == SQLITE_NOTADB) {
    throw UnusableDatabase(file.string() +
                           " is damaged, or not a database at all; move it away, or name another --state");
  }
  if (code == SQLITE_CORRUPT || code == SQLITE_ERROR) refuse_as_damaged(file, error.what());
  throw StorageError(file.string() + ": " + (code == SQLITE_FULL ? "the disk is full" : error.what()));
}

}  // namespace primeherd
