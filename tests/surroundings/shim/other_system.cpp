// Loaded with LD_PRELOAD, this makes the system look like one that a test cannot set up:
//   SHIM_FILE_SYSTEM=0x6969   every file is on the file system with that number
//   SHIM_SQLITE=3034001       the SQLite library has that version

#include <dlfcn.h>
#include <sys/vfs.h>

#include <cstdlib>

extern "C" int statfs(const char* file, struct statfs* buf) noexcept {
  const int outcome =
      reinterpret_cast<int (*)(const char*, struct statfs*)>(dlsym(RTLD_NEXT, "statfs"))(file, buf);
  if (const char* type = std::getenv("SHIM_FILE_SYSTEM")) buf->f_type = std::strtol(type, nullptr, 0);
  return outcome;
}

extern "C" int sqlite3_libversion_number() {
  if (const char* version = std::getenv("SHIM_SQLITE"))
    return static_cast<int>(std::strtol(version, nullptr, 10));
  return reinterpret_cast<int (*)()>(dlsym(RTLD_NEXT, "sqlite3_libversion_number"))();
}
