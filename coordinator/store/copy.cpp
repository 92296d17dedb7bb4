#include "coordinator/store/copy.hpp"

#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include "common/system/disk.hpp"
#include "common/system/draft_file.hpp"
#include "common/system/signals.hpp"
#include "coordinator/store/database.hpp"

namespace primeherd {
namespace {

std::string uri_of(const Path& file, std::string_view options) {
  std::string uri = "file://";
  for (const unsigned char byte : std::filesystem::absolute(file).string()) {
    uri += std::isalnum(byte) != 0 || byte == '/' ? std::string(1, static_cast<char>(byte))
                                                  : fmt::format("%{:02X}", byte);
  }
  return uri.append("?").append(options);
}

/// A database that is only read, from a disk that may be full or read-only.
///
/// SQLite's readers and its writer keep out of each other's way through the file `-shm`, which the first of
/// them must create. Where that fails, no writer is running either, and the database is read without locks.
/// One could start meanwhile, so what was read counts only if `check_undisturbed` passes afterwards.
class Source {
 public:
  explicit Source(const Path& file) : file_(file), log_(file.string() + "-wal") {
    try {
      database_ = connect(file, SQLite::OPEN_READONLY);
      version_ = format_version(*database_);
      return;
    } catch (const SQLite::Exception& error) {
      if (!is_disk_trouble(error) || !why_unwritable(std::filesystem::absolute(file).parent_path())) throw;
    }
    database_.reset();
    unlocked_since_ = last_changes();
    // After a crash the log holds commits, which `immutable` would pass over. In exclusive mode SQLite
    // reads the log with an index in memory, and `unix-none` makes that mode take no lock.
    std::error_code missing;
    const bool has_log = std::filesystem::file_size(log_, missing) > 0 && !missing;
    database_ = connect(uri_of(file, has_log ? "vfs=unix-none" : "immutable=1"),
                        SQLite::OPEN_READONLY | SQLite::OPEN_URI);
    sqlite3_db_config(database_->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    database_->exec("PRAGMA locking_mode = EXCLUSIVE");
    version_ = format_version(*database_);
  }

  [[nodiscard]] SQLite::Database& database() const { return *database_; }
  [[nodiscard]] int version() const { return version_; }

  void check_undisturbed() const {
    if (unlocked_since_ && *unlocked_since_ != last_changes())
      throw StorageError(file_.string() + " changed while it was copied; try again");
  }

 private:
  /// Of the database and of its log.
  using Times = std::pair<std::filesystem::file_time_type, std::filesystem::file_time_type>;

  [[nodiscard]] Times last_changes() const {
    std::error_code missing;
    return {std::filesystem::last_write_time(file_, missing),
            std::filesystem::last_write_time(log_, missing)};
  }

  Path file_;
  Path log_;
  std::unique_ptr<SQLite::Database> database_;
  int version_ = 0;
  std::optional<Times> unlocked_since_;
};

Source open_source(const Path& file) try { return Source(file); } catch (const SQLite::Exception& error) {
  translate(error, file);
}

}  // namespace

bool is_our_database(const Path& file) try {
  return std::filesystem::is_regular_file(file) && open_source(file).version() > 0;
} catch (const UnusableDatabase&) {
  return false;
}

void copy_database(const Path& source, const Path& target) try {
  const Source original = open_source(source);
  if (original.version() == 0) throw UnusableDatabase(source.string() + " holds nothing yet");
  const DraftFile draft(target);
  const BeforeAbruptExit leave_nothing([&draft] { unlink(draft.path().c_str()); });
  SQLite::Statement vacuum(original.database(), "VACUUM INTO ?");
  vacuum.bind(1, draft.path().string());
  vacuum.exec();
  original.check_undisturbed();
  check_every_page(*connect(draft.path(), SQLite::OPEN_READONLY));
  // A log that an earlier database left under this name would be played into the copy.
  for (const char* suffix : {"-wal", "-shm", "-journal"}) std::filesystem::remove(target.string() + suffix);
  draft.publish();
} catch (const SQLite::Exception& error) {
  if (error.getErrorCode() == SQLITE_CORRUPT) translate(error, source);
  throw StorageError("cannot copy " + source.string() + " to " + target.string() + ": " + error.what());
}

}  // namespace primeherd
