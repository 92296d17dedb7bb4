#include "common/system/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <mutex>
#include <thread>

#include "common/system/console.hpp"
#include "common/system/descriptor.hpp"

namespace primeherd {
namespace {

std::mutex guard;
const std::function<void()>* newest_action = nullptr;

[[noreturn]] void await_signals(sigset_t signals) {
  Seconds first_interrupt{0};
  for (;;) {
    int signal = 0;
    if (sigwait(&signals, &signal) != 0) continue;
    if (signal == SIGINT && first_interrupt == Seconds{0}) first_interrupt = steady_now();
    // Wrappers such as timeout(1) pass one Ctrl-C on twice in quick succession.
    const bool insists = signal == SIGINT && steady_now() - first_interrupt > Seconds{0.2};
    const std::lock_guard lock(guard);
    if (newest_action == nullptr || insists) {
      console::show_progress("");
      _exit(kExitInterrupted);
    }
    (*newest_action)();
  }
}

}  // namespace

void take_over_signals() {
  std::signal(SIGPIPE, SIG_IGN);  // both become errors of the write that caused them
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // nohup must keep working
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(await_signals, signals).detach();
}

OnInterrupt::OnInterrupt(std::function<void()> action) : action_(std::move(action)) {
  const std::lock_guard lock(guard);
  outer_ = std::exchange(newest_action, &action_);
}

OnInterrupt::~OnInterrupt() {
  const std::lock_guard lock(guard);
  newest_action = outer_;
}

}  // namespace primeherd
