#include "common/library/call.hpp"

#include <algorithm>
#include <future>

#include "common/machine/allowance.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::library {
namespace {

constexpr std::chrono::milliseconds kReportInterval{50};

}  // namespace

Call::Call(const primeherd_options* options) {
  if (options == nullptr) return;
  if (options->size < sizeof options_) throw InputError("options.size must be sizeof(primeherd_options)");
  // A program that was built for a later version may run with this one, as long as it sets no later field.
  const auto* const bytes = reinterpret_cast<const unsigned char*>(options);
  if (std::any_of(bytes + sizeof options_, bytes + options->size,
                  [](unsigned char byte) { return byte != 0; }))
    throw InputError("an option is set that libprimeherd " PRIMEHERD_VERSION " does not have");
  options_ = *options;
  if (options_.threads > kMaxThreads) {
    throw InputError("threads is " + to_string(options_.threads) + ", and must be at most " +
                     to_string(kMaxThreads));
  }
  if (options_.memory_bytes != 0 && options_.memory_bytes < kMinSieveMemory) {
    throw InputError("the memory budget is " + to_string(options_.memory_bytes) +
                     " bytes, and must be at least " + to_string(kMinSieveMemory >> 20) + " MiB");
  }
  if (options_.progress != nullptr) next_report_ = Clock::now() + kReportInterval;
}

SieveOptions Call::resources(bool is_brief) {
  if (is_brief) return {1, kMinSieveMemory};
  if (options_.threads == 0 || options_.memory_bytes == 0) {
    const Allowance allowed = allowance();
    if (options_.threads == 0) options_.threads = allowed.default_threads();
    if (options_.memory_bytes == 0) options_.memory_bytes = allowed.default_memory(kMinSieveMemory);
  }
  return {static_cast<unsigned>(options_.threads), options_.memory_bytes};
}

void Call::run(bool is_brief, Progress& progress, const std::function<void()>& work, double from, double to) {
  progress.stop = false;
  if (is_brief || options_.progress == nullptr) return work();
  std::future<void> running;
  try {
    running = std::async(std::launch::async, work);
  } catch (const std::system_error&) {
    // No thread can be had.
  }
  if (!running.valid()) return work();
  try {
    while (running.wait_until(next_report_) != std::future_status::ready) {
      report(from + (to - from) * progress.fraction);
    }
  } catch (...) {
    progress.stop = true;
    running.wait();
    progress.stop = false;
    throw;
  }
  running.get();
}

void Call::report(double fraction) {
  if (options_.progress == nullptr || Clock::now() < next_report_) return;
  reported_ = std::max(reported_, fraction);
  const bool cancels =
      caller_->restored_for([&] { return options_.progress(reported_, options_.context) != 0; });
  next_report_ = Clock::now() + kReportInterval;
  if (cancels) throw Cancelled{};
}

}  // namespace primeherd::library
