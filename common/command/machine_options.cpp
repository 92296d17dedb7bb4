#include "common/command/machine_options.hpp"

#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/memory_budget.hpp"

namespace primeherd {
namespace {

constexpr std::uint64_t kMinMemory = kMinSieveMemory + kMemoryOutsideKernel;
/// Owns what root writes to a file server that does not trust it.
constexpr uid_t kNobody = 65534;

/// Root can enter another user's private state, but the files that it left would lock that user out.
void refuse_foreign_state(const Path& directory, const Arguments& arguments) {
  struct stat status {};
  if (geteuid() != 0 || stat(directory.c_str(), &status) != 0) return;
  if (status.st_uid == 0 || status.st_uid == kNobody || (status.st_mode & (S_IRWXG | S_IRWXO)) != 0) return;
  const passwd* account = getpwuid(status.st_uid);
  const std::string owner = account != nullptr ? account->pw_name : std::to_string(status.st_uid);
  throw InputError(arguments.with_origin("--state", directory.string()) + " belongs to the user " + owner +
                   ", who could not use files that root leaves there; run this as that user" +
                   (owner == "primeherd" ? ", as primeherd-admin does" : ""));
}

}  // namespace

std::vector<Parameter> machine_parameters() {
  return {
      {"--state", "DIR", "Where to keep state (default: ~/.local/state/primeherd)", Parameter::setting},
      {"--threads", "N", "Threads to compute with (default: all that are allowed)", Parameter::setting, 't'},
      {"--memory", "SIZE", "Peak memory (default: 2G, or half of what is allowed)", Parameter::setting},
      {"--vector", "TARGET", "Use no vector instructions beyond these, such as avx2", Parameter::setting},
      {"--quiet", "", "Print only answers, warnings and errors", Parameter::setting, 'q'},
  };
}

Path state_directory(const Arguments& arguments) {
  const auto given = arguments.find("--state");
  if (given && given->empty()) arguments.refuse("--state", "--state is empty; name a directory");
  Path directory = given ? Path(*given) : default_state_directory();
  refuse_foreign_state(directory, arguments);
  return directory;
}

SieveOptions sieve_options(const Arguments& arguments) {
  try {
    if (const auto target = arguments.find("--vector")) limit_vector_target(*target);
  } catch (const InputError& error) {
    arguments.refuse("--vector", error.what());
  }
  const Allowance allowed = allowance();
  const u128 threads = arguments.number("--threads", 1, kMaxThreads).value_or(allowed.default_threads());
  const std::uint64_t memory =
      arguments.read("--memory", parse_size).value_or(allowed.default_memory(kMinMemory));
  if (memory < kMinMemory) {
    arguments.refuse("--memory", "--memory is " + std::to_string(memory) + " bytes, and must be at least " +
                                     std::to_string(kMinMemory >> 20) + "M");
  }
  if (allowed.mappable_bytes && memory > *allowed.mappable_bytes) {
    console::warn("Warning: the memory budget is " + std::to_string(memory >> 20) +
                  "M, but ulimit leaves only " + std::to_string(*allowed.mappable_bytes >> 20) +
                  "M; lower --memory, or raise `ulimit -v` and `-d`.");
  }
  return {static_cast<unsigned>(threads), memory - kMemoryOutsideKernel};
}

}  // namespace primeherd
