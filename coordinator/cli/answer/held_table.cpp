#include "coordinator/cli/answer/held_table.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "common/system/console.hpp"

namespace primeherd {

HeldTable::HeldTable(const Question& question, std::optional<u128> pi_at_first)
    : writer_(question, pi_at_first, [this](std::string_view text) { check(write_all(file_.get(), text)); }) {
  const char* directory = std::getenv("TMPDIR");
  name_ = std::string(directory != nullptr && *directory != '\0' ? directory : "/tmp") + "/primeherd-XXXXXX";
  file_ = Descriptor(mkostemp(name_.data(), O_CLOEXEC));
  check(file_ && unlink(name_.c_str()) == 0);
}

void HeldTable::print() {
  writer_.finish();
  check(lseek(file_.get(), 0, SEEK_SET) == 0);
  read_to_end(file_.get(), name_, console::print);
}

void HeldTable::check(bool has_worked) const {
  if (!has_worked) throw_errno("cannot keep the rows in " + name_ + " (TMPDIR chooses the place)");
}

}  // namespace primeherd
