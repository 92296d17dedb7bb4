#include "tests/support/process.hpp"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

namespace primeherd::testing {
namespace {

Descriptor memory_file(std::string_view bytes = "") {
  Descriptor file(memfd_create("stream", MFD_CLOEXEC));
  if (!file || !write_all(file.get(), bytes)) throw_errno("cannot create a file in memory");
  lseek(file.get(), 0, SEEK_SET);
  return file;
}

std::string contents(const Descriptor& file) {
  return read_file("/proc/self/fd/" + std::to_string(file.get()), SIZE_MAX).value();
}

std::vector<char*> pointers(const Words& words) {
  std::vector<char*> list;
  for (const std::string& word : words) list.push_back(const_cast<char*>(word.c_str()));
  list.push_back(nullptr);
  return list;
}

bool has_sanitizer_report(const std::string& err) {
  return err.find("Sanitizer:") != std::string::npos || err.find("runtime error:") != std::string::npos;
}

}  // namespace

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string program(const std::string& name) { return PRIMEHERD_BIN "/" + name; }

Process::Process(const Words& command, const Words& environment, std::string_view input)
    : out_(memory_file()), err_(memory_file()) {
  Words variables = environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view inherited = *entry;
    const std::string_view name = inherited.substr(0, inherited.find('=') + 1);
    // Of two values for one name, getenv takes the first and a shell the last.
    const auto overrides = [name](const std::string& given) { return given.starts_with(name); };
    if (!name.starts_with("PRIMEHERD_") && std::none_of(environment.begin(), environment.end(), overrides)) {
      variables.emplace_back(inherited);
    }
  }
  const Descriptor in = memory_file(input);
  const std::vector<char*> argv = pointers(command);
  const std::vector<char*> envp = pointers(variables);
  id_ = fork();
  if (id_ < 0) throw_errno("cannot start " + command[0]);
  if (id_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(in.get(), STDIN_FILENO);
  dup2(out_.get(), STDOUT_FILENO);
  dup2(err_.get(), STDERR_FILENO);
  execvpe(argv[0], argv.data(), envp.data());
  _exit(127);
}

Process::~Process() {
  if (finished_) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
  if (!has_sanitizer_report(err())) return;
  std::fputs(err().c_str(), stderr);
  std::abort();  // a destructor has no other way to fail the test
}

std::string Process::out() const { return contents(out_); }

std::string Process::err() const { return contents(err_); }

bool Process::says(std::string_view text, Seconds patience) {
  const auto has_said = [&] { return err().find(text) != std::string::npos; };
  return eventually([&] { return has_said() || has_ended(); }, patience) && has_said();
}

void Process::signal(int number) const {
  if (!finished_) kill(id_, number);
}

bool Process::has_ended() {
  int status = 0;
  rusage usage{};
  if (finished_ || wait4(id_, &status, WNOHANG, &usage) != id_) return finished_.has_value();
  finished_ = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out(), err(),
               static_cast<std::uint64_t>(usage.ru_maxrss) << 10};
  if (has_sanitizer_report(finished_->err)) throw std::runtime_error(finished_->err);
  return true;
}

Finished Process::wait(Seconds patience) {
  if (!eventually([this] { return has_ended(); }, patience)) {
    throw std::runtime_error("the process did not end; it said: " + err());
  }
  return *finished_;
}

}  // namespace primeherd::testing
