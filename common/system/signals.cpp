#include "common/system/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <mutex>
#include <thread>
#include <vector>

#include "common/system/console.hpp"

namespace primeherd {
namespace {

std::mutex guard;
const std::function<void()>* newest_action = nullptr;
/// Never destroyed: a signal may come while the process exits.
auto& last_actions = *new std::vector<const std::function<void()>*>;

[[noreturn]] void await_signals(sigset_t signals) {
  Seconds first_interrupt{0};
  for (;;) {
    int signal = 0;
    if (sigwait(&signals, &signal) != 0) continue;
    if (signal == SIGINT && first_interrupt == Seconds{0}) first_interrupt = steady_now();
    // Wrappers such as timeout(1) pass one Ctrl-C on twice in quick succession.
    const bool insists = signal == SIGINT && steady_now() - first_interrupt > Seconds{0.2};
    const std::lock_guard lock(guard);
    interruption().raise();
    if (newest_action == nullptr || insists) {
      for (auto action = last_actions.rbegin(); action != last_actions.rend(); ++action) (**action)();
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
  interruption();  // made now, while there is surely a descriptor to spare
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

BeforeAbruptExit::BeforeAbruptExit(std::function<void()> action) : action_(std::move(action)) {
  const std::lock_guard lock(guard);
  last_actions.push_back(&action_);
}

BeforeAbruptExit::~BeforeAbruptExit() {
  const std::lock_guard lock(guard);
  std::erase(last_actions, &action_);
}

const Flag& interruption() {
  static const Flag& flag = *new Flag;  // never destroyed, like `last_actions`
  return flag;
}

}  // namespace primeherd
