// Real workers on a real job: how much of their time is spent sieving, and how good the forecast is.

#include <fmt/format.h>

#include <future>

#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "tests/bench/load/measure.hpp"
#include "tests/bench/load/rows.hpp"
#include "worker/worker.hpp"

namespace primeherd::load {
namespace {

constexpr u128 kHeight = power(10, 13);
constexpr int kWorkers = 2;
constexpr int kForecasts = 50;

/// The worker of `primeherd-worker`, on threads of this process so that its tasks can be timed.
class TimedWorker : public WorkerObserver {
 public:
  TimedWorker(const Token& token, const Path& directory) : home_(directory) {
    home_.open_spool("load");
    const Destination coordinator{Destination::Remote{token.address, token.coordinator, token.invite}, "",
                                  kMaxMessageBytes};
    worker_.emplace(WorkerOptions{coordinator, token.coordinator, directory.filename()}, home_, *this);
    ending_ = std::async(std::launch::async, [this] { worker_->run(); });
  }
  ~TimedWorker() override { worker_->stop(); }

  /// The time that went into tasks whose results were used.
  Seconds stop() {
    worker_->stop();
    ending_.get();
    return useful_;
  }

 private:
  void finished(const Assignment& /*task*/, std::optional<u128> /*primes*/, Seconds elapsed) override {
    latest_ = elapsed;
  }
  void acknowledged(bool used, const std::string& /*reason*/) override {
    if (used) useful_ += latest_;
  }

  Home home_;
  Seconds latest_{};
  Seconds useful_{};
  std::optional<Worker> worker_;
  std::future<void> ending_;
};

/// What the workers sieve in that time, to two digits.
u128 width_for(Seconds duration) {
  Sieve sieve(SieveOptions{});
  for (u128 width = power(10, 9);; width *= 2) {
    Progress progress;
    const Seconds start = steady_now();
    sieve.count({kHeight, kHeight + width}, std::nullopt, progress);
    const Seconds time = steady_now() - start;
    if (time < Seconds{0.5}) continue;
    const auto wanted = static_cast<u128>(static_cast<double>(width) * kWorkers * (duration / time));
    return wanted - wanted % power(10, static_cast<unsigned>(to_string(wanted).size()) - 2);
  }
}

struct Forecast {
  Seconds made{};
  std::optional<Seconds> left;
};

void print_forecast_errors(const std::vector<Forecast>& forecasts, Seconds start, Seconds end) {
  const Seconds whole = end - start;
  Seconds worst{};
  double worst_ratio = 0;
  int count = 0;
  int missing = 0;
  for (const auto& [made, left] : forecasts) {
    if (made < start + whole / 5 || made > end) continue;
    ++count;
    if (!left) {
      ++missing;
      continue;
    }
    const Seconds error = std::chrono::abs(*left - (end - made));
    worst = std::max(worst, error);
    if (end - made >= whole / 10) worst_ratio = std::max(worst_ratio, error / (end - made));
  }
  print_row("The worst error of `seconds_left` in that job, from a fifth of the way on", "",
            fmt::format("{}, {:.1f}% of the job; before its last tenth, {:.1f}% of the time left; {} of {} "
                        "samples had no forecast",
                        format_duration(worst), 100 * worst / whole, 100 * worst_ratio, missing, count));
}

}  // namespace

void measure_efficiency(Seconds duration) {
  const std::string question =
      fmt::format("count {0} {0}+{1}", to_short_string(kHeight), to_short_string(width_for(duration)));
  Site site;
  const auto server = site.serve();
  const Token token = parse_token(site.answer("invite pair --trusted --address " + site.address()));
  TimedWorker one(token, site.scratch / "one");
  TimedWorker other(token, site.scratch / "other");
  if (!testing::eventually([&site] { return site.status().workers() == kWorkers; }))
    throw std::runtime_error("the workers did not connect");

  const Seconds start = steady_now();
  const std::string id = site.answer("submit " + question);
  auto answered = std::async(std::launch::async, [&] {
    time_command(site, "wait " + id);
    return steady_now();
  });
  std::vector<Forecast> forecasts;
  while (answered.wait_for(duration / kForecasts) != std::future_status::ready) {
    const view::Job job = site.job(id);
    forecasts.push_back(
        {steady_now(), job.has_seconds_left() ? std::optional(Seconds{job.seconds_left()}) : std::nullopt});
  }
  const Seconds end = answered.get();
  const Seconds useful = one.stop() + other.stop();
  print_row(fmt::format("Two one-thread workers on `{}`, from `submit` to the answer", question),
            "≥ 97% in the kernel over 5 min",
            fmt::format("{:.1f}% over {}, in {} tasks (signing and spooling each are counted in)",
                        100 * useful / (kWorkers * (end - start)), format_duration(end - start),
                        site.job(id).tasks_done()));
  print_forecast_errors(forecasts, start, end);
}

}  // namespace primeherd::load
