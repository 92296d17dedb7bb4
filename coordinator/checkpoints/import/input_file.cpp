#include <fmt/format.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "common/numbers/input_error.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"

namespace primeherd {
namespace {

[[noreturn]] void refuse_unreadable(const std::string& name) {
  throw InputError(fmt::format("cannot read {}: {}", name, std::generic_category().message(errno)));
}

void check_size(std::size_t bytes, const std::string& name) {
  if (bytes <= kMaxImportBytes) return;
  throw InputError(
      fmt::format("{} is larger than the limit of {} MiB; import it in parts", name, kMaxImportBytes >> 20));
}

std::string read_all(std::FILE* file, const std::string& name) {
  std::string bytes;
  struct stat status {};
  if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size, name);
    bytes.reserve(status.st_size);
  }
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    check_size(bytes.size() + count, name);
    bytes.append(block, 0, count);
  }
  if (std::ferror(file) != 0) refuse_unreadable(name);
  return bytes;
}

}  // namespace

std::string read_import_file(const std::string& path) {
  if (path == "-") return read_all(stdin, "the standard input");
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) refuse_unreadable(path);
  return read_all(file.get(), path);
}

}  // namespace primeherd
