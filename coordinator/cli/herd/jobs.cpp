#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/herd/status_source.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {
namespace {

using screen::Column;
using screen::Line;

view::JobEntry entry_of(const Job& job, const JobReport& report) {
  view::JobEntry entry;
  entry.set_id(static_cast<std::uint32_t>(job.id));
  if (!job.name.empty()) entry.set_name(job.name);
  entry.set_question(report.question);
  entry.set_state(state_in_words(job.state));
  if (job.created != 0) entry.set_created(iso_time(job.created));
  if (job.ended != 0) entry.set_ended(iso_time(job.ended));
  if (report.answer) entry.set_answer(*report.answer);
  entry.set_priority(job.priority);
  return entry;
}

screen::Lines row_of(const Job& job, const JobReport& report) {
  const auto date = [](WallTime time) {
    return Line(time == 0 ? "-" : screen::clock_text(time, "%F %H:%M"));
  };
  std::string answer = "-";
  if (report.answer) {
    answer = *report.answer + (report.rests_on_claim ? ", from a claim" : "");
  } else if (job.state == Job::State::done) {
    answer = "`primeherd wait " + to_string(job.id) + "`";
  }
  return {Line(to_string(job.id)), Line(job.name.empty() ? "-" : job.name), Line(report.question),
          // Whether anything works on it is for `status` to say.
          Line(job.state == Job::State::running ? "unfinished" : state_in_words(job.state)),
          date(job.created), date(job.ended), Line(answer, screen::Style::strong)};
}

void list_jobs(Invocation& context) {
  context.read_only();
  std::string json;
  std::vector<screen::Lines> rows;
  const Store* store = has_state(context.directory()) ? &context.store() : nullptr;
  for (const JobId id : store != nullptr ? store->listed_jobs() : std::vector<JobId>()) {
    const Store::Snapshot snapshot(*store);
    const Job job = store->job(id).value();
    if (job.state == Job::State::deleted) continue;
    const JobReport report = report_of(*store, job);
    if (context.json) {
      json += (json.empty() ? "\n" : ",\n") + to_json(entry_of(job, report));
    } else {
      rows.push_back(row_of(job, report));
    }
  }
  Listing output("the list of jobs");
  if (context.json) return output.write(json.empty() ? "[]\n" : "[" + json + "\n]\n");
  if (rows.empty()) return console::note("There are no jobs in " + context.directory().root().string() + ".");
  // An answer that is cut short would be a wrong one, so long lines wrap.
  output.write(screen::render(screen::table(
      {{"ID", Column::number}, {"NAME"}, {"QUESTION"}, {"STATE"}, {"CREATED"}, {"ENDED"}, {"ANSWER"}},
      std::move(rows), screen::kUnlimited)));
}

}  // namespace

Command jobs_command() {
  return {"jobs",
          "List every job, with its dates and its answer",
          "primeherd jobs",
          {},
          with_invocation(list_jobs)};
}

}  // namespace primeherd
