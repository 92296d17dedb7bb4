#include "coordinator/cli/follow.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/signals.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/answer/line_stream.hpp"
#include "coordinator/cli/answer/table_stream.hpp"
#include "coordinator/cli/progress_report.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {
namespace {

constexpr Seconds kFirstPause{0.002};
constexpr Seconds kLongestPause{0.2};

/// Audits and short counts need the coordinator's own machine, and should not wait for `serve`.
class StandInReferee {
 public:
  explicit StandInReferee(Context& context) : context_(context) {}

  void tend(const view::Job& job) {
    if (FileLock::is_held(context_.directory().serve_lock())) return worker_.reset();
    const bool is_needed = job.audits_pending() > 0 || job.kind() != kSieveKind;
    if (!worker_ && is_needed && job.state() == "running") {
      worker_.emplace(context_.directory(), Identity(context_.store().seed()).transport_key(), context_.sieve,
                      std::nullopt);
    }
    if (worker_) worker_->check();
  }

 private:
  Context& context_;
  std::optional<LocalWorker> worker_;
};

/// The format that the job was given, if it is a table.
std::optional<TableFormat> table_format_of(const Job& job) {
  if (job.kind != kSieveKind) return std::nullopt;
  const Question question = SieveState(job.details).question;
  return question.kind == Question::Kind::table ? std::optional(question.format) : std::nullopt;
}

std::optional<Outcome> outcome_if_done(const Store& store, JobId id) {
  const Store::Snapshot snapshot(store);
  const Job job = store.job(id).value();
  return job.state == Job::State::done ? std::optional(outcome_of(store, job)) : std::nullopt;
}

Outcome follow(Context& context, JobId id, bool prints_lines, std::optional<TableFormat> format,
               LocalWorker* worker) {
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

  std::optional<Listing> output;
  const TextSink print = [&](std::string_view text) {
    try {
      output->write(text);
    } catch (const Interrupted&) {
      check_stop();  // it adds how to go on
      throw;
    }
  };
  std::optional<TableStream> table;
  std::optional<LineStream> lines;
  const Job asked = context.store().job(id).value();
  if (const auto submitted = table_format_of(asked); prints_lines && submitted) {
    output.emplace(how_far_table_got);
    table.emplace(context.store(), id, format.value_or(*submitted), print);
  } else if (prints_lines && report_of(context.store(), asked).has_lines) {
    output.emplace(how_far_lines_got);
    lines.emplace(context.store(), asked, format, print);
  }
  control::Request request;
  request.mutable_status()->set_job(static_cast<std::uint32_t>(id));
  ProgressReport report(worker != nullptr);
  StandInReferee referee(context);
  std::optional<Outcome> outcome;
  for (Seconds pause = kFirstPause;; pause = std::min(pause * 1.3, kLongestPause)) {
    check_stop();
    if (worker != nullptr) worker->check();
    view::Job job = context.control().call(request, stop).status().jobs(0);
    job.set_advice(context.with_state(job.advice()));
    if (job.state() == "done") outcome = outcome_if_done(context.store(), id);
    const bool has_all_rows = table ? table->catch_up() : !lines || lines->catch_up();
    if (output && has_all_rows) {  // even if it has been reopened since: the rows were printed as final
      outcome = outcome_of(context.store(), context.store().job(id).value());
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
    report.show(job);
    // The end of a job comes right after a result, and is worth noticing at once.
    if (wake.wait(pause) && job.fraction() > 0.5) pause = kFirstPause;
    wake.lower();
  }
  console::show_progress("");
  return *outcome;
}

}  // namespace

Outcome follow_job(Context& context, JobId id, std::optional<TableFormat> format, LocalWorker* worker) {
  return follow(context, id, true, format, worker);
}

void await_job(Context& context, JobId id) { follow(context, id, false, std::nullopt, nullptr); }

void print_outcome(const Context& context, const Outcome& outcome) {
  if (outcome.sieved && outcome.sieved->question.kind == Question::Kind::table) return explain(outcome);
  if (outcome.report.has_lines) return explain(outcome);
  const std::string text = to_string(outcome.value()) + '\n';
  explain(outcome);
  if (context.json) return context.print(view_of(outcome), text);
  // On standard error, since scripts take all of standard output for the answer.
  if (outcome.sieved && outcome.sieved->question.modulus != 0) {
    const view::Answer answer = view_of(outcome);
    for (const view::ResidueClass& entry : answer.classes())
      console::warn(fmt::format("{} mod {}: {}", entry.residue(), answer.modulus(), entry.primes()));
  }
  console::print(text);
}

}  // namespace primeherd
