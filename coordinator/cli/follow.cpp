#include "coordinator/cli/follow.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/answer/table_stream.hpp"
#include "coordinator/monitor/view/checking.hpp"

namespace primeherd {
namespace {

constexpr Seconds kFirstPause{0.002};
constexpr Seconds kLongestPause{0.2};
/// Workers and coordinators that were started a moment ago need that moment.
constexpr Seconds kStallPatience{0.7};
constexpr Seconds kLogInterval{60};

/// A bar on a terminal, and a line now and then anywhere else.
class ProgressReport {
 public:
  void show(const view::Job& job, bool is_local) {
    const Seconds now = steady_now();
    // A local run's own worker takes a moment to show up, and after each change of writer another.
    const std::string stall = is_local && job.stall() == "interrupted" ? "" : job.stall();
    if (stall != stall_) {
      stall_ = stall;
      stall_due_ =
          stall.empty() || stall == "auditing" || stall == "repeating" ? kNever : now + kStallPatience;
    }
    if (now >= stall_due_) {
      console::warn(fmt::format("Job {} is waiting: {}; {}.", job.id(), job.why(), job.advice()));
      stall_due_ = kNever;
    }

    std::string line = fmt::format("{:5.1f}%", std::floor(job.fraction() * 1000) / 10);
    if (!stall.empty()) {
      line += "  " + job.why();
    } else if (job.has_seconds_left()) {
      line += fmt::format("  {}/s  {} left", format_magnitude(job.integers_per_second()),
                          format_duration(Seconds{job.seconds_left()}));
    }
    if (!is_local && job.workers() > 0) line += "  " + counted(job.workers(), "worker");
    console::show_progress(console::bar(job.fraction(), 24) + " " + line);
    if (!console::is_interactive(STDERR_FILENO) && now >= log_due_) {
      console::log(fmt::format("Job {}: {}", job.id(), trim(line)));
      log_due_ = now + kLogInterval;
    }
  }

 private:
  static constexpr Seconds kNever{1e18};

  std::string stall_;
  Seconds stall_due_ = kNever;
  Seconds log_due_ = steady_now() + Seconds{5};
};

std::optional<Outcome> outcome_if_done(const Store& store, JobId id) {
  const Store::Snapshot snapshot(store);
  const Job job = store.job(id).value();
  return job.state == Job::State::done ? std::optional(outcome_of(store, job)) : std::nullopt;
}

}  // namespace

Outcome follow_job(Context& context, JobId id, TableFormat format, HouseWorker* worker) {
  const Flag stop;
  const Flag no_worker;
  const Flag& wake = worker != nullptr ? worker->news() : no_worker;
  const OnInterrupt on_interrupt([&] {
    stop.raise();
    wake.raise();
  });
  const auto check_stop = [&] {
    if (!interruption().raised()) return;
    if (worker == nullptr) throw Interrupted("Job " + to_string(id) + " stays in the queue.");
    const Job job = context.store().job(id).value();
    throw Interrupted("Interrupted. The same command goes on from its last finished task, at " +
                      format_share(share_of(job.counted(), job.range().width())) + ".");
  };

  std::optional<Listing> output;
  std::optional<TableStream> table;
  if (context.store().job(id).value().question.kind == Question::Kind::table) {
    output.emplace(how_far_table_got);
    table.emplace(context.store(), id, format, [&](std::string_view text) {
      try {
        output->write(text);
      } catch (const Interrupted&) {
        check_stop();  // it adds how to go on
        throw;
      }
    });
  }
  control::Request request;
  request.mutable_status()->set_job(static_cast<std::uint32_t>(id));
  ProgressReport report;
  std::optional<Outcome> outcome;
  for (Seconds pause = kFirstPause;; pause = std::min(pause * 1.3, kLongestPause)) {
    check_stop();
    if (worker != nullptr) worker->check();
    const view::Job job = context.control().call(request, stop).status().jobs(0);
    if (job.state() == "done") outcome = outcome_if_done(context.store(), id);
    const bool has_all_rows = !table || table->catch_up();
    if (table && has_all_rows) {  // even if it has been reopened since: the rows were printed as final
      outcome = outcome_of(context.store(), context.store().job(id).value());
    }
    if (outcome && has_all_rows) break;
    if (job.state() == "cancelled") throw std::runtime_error("job " + to_string(id) + " was cancelled");
    if (job.state() == "failed") throw std::runtime_error("job " + to_string(id) + " failed: " + job.why());
    report.show(job, worker != nullptr);
    // The end of a job comes right after a result, and is worth noticing at once.
    if (wake.wait(pause) && job.fraction() > 0.5) pause = kFirstPause;
    wake.lower();
  }
  console::show_progress("");
  return *outcome;
}

void print_outcome(const Context& context, const Outcome& outcome) {
  if (outcome.question.kind == Question::Kind::table) return explain(outcome);
  const std::string text = to_string(outcome.value()) + '\n';
  explain(outcome);
  if (context.json) return context.print(view_of(outcome), text);
  console::print(text);
}

}  // namespace primeherd
