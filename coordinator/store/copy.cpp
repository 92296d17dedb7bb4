#include "coordinator/store/copy.hpp"

#include <sqlite3.h>

#include "common/system/draft_file.hpp"
#include "coordinator/store/database.hpp"

namespace primeherd {

bool is_our_database(const Path& file) {
  try {
    return std::filesystem::is_regular_file(file) &&
           format_version(*connect(file, SQLite::OPEN_READONLY)) > 0;
  } catch (const SQLite::Exception&) {
    return false;
  } catch (const UnusableDatabase&) {
    return false;
  }
}

void copy_database(const Path& source, const Path& target) try {
  const DraftFile draft(target);
  const auto database = connect(source, SQLite::OPEN_READONLY);
  SQLite::Statement vacuum(*database, "VACUUM INTO ?");
  vacuum.bind(1, draft.path().string());
  vacuum.exec();
  check_every_page(*connect(draft.path(), SQLite::OPEN_READONLY));
  // A log that an earlier database left under this name would be played into the copy.
  for (const char* suffix : {"-wal", "-shm", "-journal"}) std::filesystem::remove(target.string() + suffix);
  draft.publish();
} catch (const SQLite::Exception& error) {
  if (error.getErrorCode() == SQLITE_CORRUPT) translate(error, source);
  throw StorageError("cannot copy " + source.string() + " to " + target.string() + ": " + error.what());
}

}  // namespace primeherd
