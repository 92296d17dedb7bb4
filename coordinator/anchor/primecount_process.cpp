#include "coordinator/anchor/primecount_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <primecount.hpp>
#include <stdexcept>

namespace primeherd {
namespace {

constexpr std::string_view kChildFlag = "--as-primecount-child";

}  // namespace

PrimecountProcess::PrimecountProcess(u128 x, unsigned threads) : x_(x) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("cannot start libprimecount");
  output_ = Descriptor(ends[0]);
  const Descriptor input(ends[1]);

  std::array<std::string, 5> words{"primeherd", std::string(kChildFlag), to_string(x),
                                   std::to_string(threads), std::to_string(getpid())};
  std::array<char*, 6> argv{};
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.get(), STDOUT_FILENO);
  // It inherits our blocked signals, so Ctrl-C reaches only us, and we end it.
  errno = posix_spawn(&child_, "/proc/self/exe", &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (errno != 0) throw_errno("cannot start libprimecount");
}

PrimecountProcess::~PrimecountProcess() {
  kill(child_, SIGKILL);
  waitpid(child_, nullptr, 0);
}

std::optional<u128> PrimecountProcess::result(Seconds timeout) {
  pollfd item{output_.get(), POLLIN, 0};
  if (poll(&item, 1, poll_milliseconds(timeout)) <= 0) return std::nullopt;
  std::array<char, 64> digits{};  // written to a pipe in one piece, they arrive in one piece
  const ssize_t count = read(output_.get(), digits.data(), digits.size());
  if (const auto pi = from_decimal({digits.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))}))
    return pi;
  throw std::runtime_error("libprimecount ended without π(" + to_short_string(x_) +
                           "); it may have run out of memory");
}

void PrimecountProcess::serve_if_child(int argc, const char* const* argv) {
  if (argc != 5 || argv[1] != kChildFlag) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_NAME, "primeherd-pi");
  if (std::to_string(getppid()) != argv[4]) _exit(1);  // the parent died before that took hold
  primecount::set_num_threads(std::stoi(argv[3]));
  _exit(write_all(STDOUT_FILENO, primecount::pi(std::string(argv[2]))) ? 0 : 1);
}

}  // namespace primeherd
