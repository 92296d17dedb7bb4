#include "coordinator/server/client/writer_process.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "common/system/text.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kLongestCommand = 120;

/// The first line of one of its files; empty if there is no such process here.
std::string about(int process, const char* file) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/{}", process, file)), line);
  return line;
}

}  // namespace

WriterProcess::WriterProcess(const StateDirectory& directory) {
  const std::string root = directory.root().string();
  const auto process = FileLock::holder(directory.writer_lock());
  std::string command = process ? about(*process, "cmdline") : "";
  command.erase(0, command.rfind('/', command.find('\0')) + 1);
  // A number from another container may be that of a stranger here.
  if (!command.starts_with("primeherd")) {
    text = "the process that holds " + root + "; it is very busy, or stopped";
    return;
  }
  std::replace(command.begin(), command.end(), '\0', ' ');
  const std::string status = about(*process, "stat");
  is_stopped = std::string_view(status).substr(status.rfind(')') + 1).starts_with(" T");
  text = fmt::format("process {} (`{}`), which holds {} and ", *process,
                     plain_text(trim(command), kLongestCommand), root);
  text += is_stopped ? fmt::format("is stopped; `fg` or `kill -CONT {}` lets it go on", *process)
                     : "is very busy";
}

}  // namespace primeherd
