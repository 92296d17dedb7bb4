#include "coordinator/runner/follow.hpp"

#include <fmt/format.h>

#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/runner/line_stream.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {
namespace {

constexpr Seconds kFirstPause{0.002};
constexpr Seconds kLongestPause{0.2};

/// Audits and short counts need the coordinator's own machine, and should not wait for `serve`.
class StandInReferee {
 public:
  StandInReferee(Context& context, bool only_audits) : context_(context), only_audits_(only_audits) {}

  void tend(const view::Job& job) {
    if (FileLock::is_held(context_.directory().serve_lock())) return worker_.reset();
    const bool is_needed = job.audits_pending() > 0 || !only_audits_;
    if (!worker_ && is_needed && job.state() == "running") {
      worker_.emplace(context_.directory(), Identity(context_.store().seed()).transport_key(), context_.sieve,
                      std::nullopt);
    }
    if (worker_) worker_->check();
  }

 private:
  Context& context_;
  bool only_audits_;
  std::optional<LocalWorker> worker_;
};

Outcome outcome_of(const Store& store, const Job& job, const Order& asked) {
  Outcome outcome = make_job_kind(job)->outcome(&store, job, asked);
  outcome.job = job.id;
  return outcome;
}

std::optional<Outcome> outcome_if_done(const Store& store, JobId id, const Order& asked) {
  const Store::Snapshot snapshot(store);
  const Job job = store.job(id).value();
  return job.state == Job::State::done ? std::optional(outcome_of(store, job, asked)) : std::nullopt;
}

Outcome follow(Context& context, JobId id, const Order& asked, bool prints_lines,
               std::optional<TableFormat> format, LocalWorker* worker) {
  const Flag stop;
  const Seconds deadline =
      steady_now() + context.arguments.read("--timeout", parse_duration).value_or(Seconds{1e18});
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
                      format_share(report_of(context.store(), job).checks.settled()) + ".");
  };

  TextSink output;
  const TextSink print = [&](std::string_view text) {
    try {
      output(text);
    } catch (const Interrupted&) {
      check_stop();  // it adds how to go on
      throw;
    }
  };
  std::optional<LineStream> stream;
  bool only_audits = false;
  {
    const Store& store = context.store();
    const Store::Snapshot snapshot(store);
    const Job job = store.job(id).value();
    const JobReport report = report_of(store, job);
    only_audits = report.needs_referee_only_for_audits;
    if (prints_lines && report.has_lines) {
      output = context.audience.open_lines(make_job_kind(job)->lines(&store, job, format).value());
      stream.emplace(store, job, format, print, context.audience);
    }
  }
  control::Request request;
  request.mutable_status()->set_job(static_cast<std::uint32_t>(id));
  const auto show_progress = context.audience.watch(worker != nullptr);
  StandInReferee referee(context, only_audits);
  std::optional<Outcome> outcome;
  for (Seconds pause = kFirstPause;; pause = std::min(pause * 1.3, kLongestPause)) {
    check_stop();
    if (worker != nullptr) worker->check();
    view::Job job = context.control().call(request, stop).status().jobs(0);
    job.set_advice(context.with_state(job.advice()));
    if (job.state() == "done") outcome = outcome_if_done(context.store(), id, asked);
    const bool has_all_rows = !stream || stream->catch_up();
    if (output && has_all_rows) {  // even if it has been reopened since: the rows were printed as final
      outcome = outcome_of(context.store(), context.store().job(id).value(), asked);
    }
    if (outcome && has_all_rows) break;
    if (job.state() == "cancelled" || job.state() == "deleted")
      throw std::runtime_error("job " + to_string(id) + " was " + job.state());
    if (job.state() == "failed")
      throw std::runtime_error("job " + to_string(id) + " failed: " + job.why() + "; " + job.advice());
    if (steady_now() >= deadline) {
      throw TimedOut(fmt::format("job {} is not done yet, at {}; it stays in the queue", to_string(id),
                                 format_share(job.fraction())));
    }
    if (worker == nullptr) referee.tend(job);
    show_progress(job);
    // The end of a job comes right after a result, and is worth noticing at once.
    if (wake.wait(pause) && job.fraction() > 0.5) pause = kFirstPause;
    wake.lower();
  }
  return *outcome;
}

}  // namespace

Outcome follow_job(Context& context, JobId id, const Order& asked, std::optional<TableFormat> format,
                   LocalWorker* worker) {
  return follow(context, id, asked, true, format, worker);
}

void await_job(Context& context, JobId id) {
  follow(context, id, context.store().job(id).value(), false, std::nullopt, nullptr);
}

}  // namespace primeherd
