#include "tests/support/scratch.hpp"

#include <fstream>

namespace primeherd::testing {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "primeherd-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw_errno("cannot create " + name);
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  const Path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

bool eventually(const std::function<bool()>& condition, Seconds patience) {
  const Flag never;
  const Seconds deadline = steady_now() + patience;
  for (Seconds pause{0.002}; !condition(); pause = std::min(pause * 1.5, Seconds{0.05})) {
    if (steady_now() > deadline) return false;
    static_cast<void>(never.wait(pause));
  }
  return true;
}

}  // namespace primeherd::testing
