#include "coordinator/store/copy.hpp"

#include <fcntl.h>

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

void copy_database(const Path& source, const Path& target) {
  std::string draft = std::filesystem::absolute(target).string() + ".draft-XXXXXX";
  if (!Descriptor(mkostemp(draft.data(), O_CLOEXEC))) throw_errno("cannot write " + target.string());
  try {
    const auto database = connect(source, SQLite::OPEN_READONLY);
    SQLite::Statement vacuum(*database, "VACUUM INTO ?");
    vacuum.bind(1, draft);
    vacuum.exec();
    check_every_page(*connect(draft, SQLite::OPEN_READONLY));
    sync_to_disk(draft);
    // A log that an earlier database left under this name would be played into the copy.
    for (const char* suffix : {"-wal", "-shm", "-journal"}) std::filesystem::remove(target.string() + suffix);
    std::filesystem::rename(draft, target);
  } catch (const SQLite::Exception& error) {
    std::filesystem::remove(draft);
    throw StorageError("cannot copy " + source.string() + " to " + target.string() + ": " + error.what());
  } catch (...) {
    std::filesystem::remove(draft);
    throw;
  }
  sync_to_disk(Path(draft).parent_path());
}

}  // namespace primeherd
