#include "coordinator/store/database.hpp"

#include <SQLiteCpp/Transaction.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <mutex>

#include "common/crypto/crypto.hpp"
#include "common/system/console.hpp"
#include "common/system/disk.hpp"
#include "coordinator/store/schema.hpp"

namespace primeherd {
namespace {

/// 3.37 brought STRICT tables. An older library takes them for damage.
constexpr int kOldestSqlite = 3'037'000;
constexpr int kBusyMilliseconds = 10'000;
/// Reading a larger file whole would slow every start. Damage in it shows when the page is needed.
constexpr std::uintmax_t kLargestCheckedWhole = 32 << 20;

const int kCurrentVersion = static_cast<int>(migrations().size());

[[noreturn]] void refuse_as_damaged(const Path& file, const std::string& cause) {
  throw UnusableDatabase(fmt::format(
      "{} is damaged ({}); move it away and use `primeherd restore` on a backup", file.string(), cause));
}

/// SQLite turns write-ahead logging on wherever it is asked to, but the log is safe only among processes that
/// share one machine's memory.
void warn_if_on_network(const Path& file) {
  const auto kind = network_file_system(file);
  if (!kind) return;
  static std::once_flag warned;
  std::call_once(warned, [&] {
    console::warn(fmt::format(
        "Warning: {} is on a network file system ({}), where using it from two machines, or losing the "
        "connection, can damage it. Keep the state on a local disk, as with `--state "
        "/var/tmp/$USER/primeherd`; "
        "`primeherd backup` and `restore` move it.",
        file.string(), *kind));
  });
}

void migrate(SQLite::Database& database) {
  const int version = format_version(database);
  if (version == kCurrentVersion) return;
  SQLite::Transaction transaction(database);
  for (const Migration step : migrations().subspan(version)) step(database);
  if (version == 0) {
    database.exec(
        fmt::format("INSERT INTO settings VALUES ('seed', x'{}')", to_hex(as_text(random_secret()))));
  }
  database.exec(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId, kCurrentVersion));
  transaction.commit();
  if (version > 0)
    database.exec("PRAGMA wal_checkpoint(TRUNCATE)");  // the log may be as large as the database
}

}  // namespace

std::unique_ptr<SQLite::Database> connect(const Path& file, int flags) {
  if (sqlite3_libversion_number() < kOldestSqlite) {
    throw std::runtime_error(fmt::format(
        "this system has SQLite {}, and primeherd needs 3.37 or newer; upgrade it", sqlite3_libversion()));
  }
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
  const std::string name = sqlite3_db_filename(database.getHandle(), "main");  // a path, even for a URI
  if (application != kApplicationId || version < 1) {
    throw UnusableDatabase(name + " is not a primeherd database; name another --state");
  }
  if (version > kCurrentVersion) {
    throw UnusableDatabase(
        fmt::format("{} is from a newer primeherd (format {}; this one reads up to {}); upgrade", name,
                    version, kCurrentVersion));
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
  if (is_on_disk) warn_if_on_network(file);
  auto database = connect(file, SQLite::OPEN_READWRITE);
  // Closing would otherwise fold the log into a file that we may be about to refuse.
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  if (format_version(*database) > 0 && std::filesystem::file_size(file) <= kLargestCheckedWhole) {
    check_every_page(*database);
  }
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  database->exec("PRAGMA journal_mode = WAL");
  database->exec(
      "PRAGMA synchronous = FULL; PRAGMA cache_size = -8192;"
      "PRAGMA wal_autocheckpoint = 4096; PRAGMA journal_size_limit = 33554432");
  // Debian's default overwrites every freed page, and so holds all of a dropped table in memory to undo that.
  database->exec("PRAGMA secure_delete = FAST");
  database->exec("PRAGMA temp_store = FILE");  // a migration sorts whole tables
  migrate(*database);
  database->exec("PRAGMA temp_store = MEMORY");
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

bool is_disk_trouble(const SQLite::Exception& error) {
  const int code = error.getErrorCode() & 0xFF;
  return code == SQLITE_IOERR || code == SQLITE_CANTOPEN || code == SQLITE_READONLY;
}

void translate(const SQLite::Exception& error, const Path& file) {
  const int code = error.getErrorCode() & 0xFF;
  if (code == SQLITE_NOTADB) {
    throw UnusableDatabase(file.string() +
                           " is damaged, or not a database at all; move it away, or name another --state");
  }
  if (code == SQLITE_CORRUPT || code == SQLITE_ERROR) refuse_as_damaged(file, error.what());
  std::optional<std::string> cause;
  if (code == SQLITE_FULL) cause = "the disk is full";
  if (is_disk_trouble(error)) cause = why_unwritable(std::filesystem::absolute(file).parent_path());
  throw StorageError(file.string() + ": " + cause.value_or(error.what()));
}

}  // namespace primeherd
