#include "coordinator/jobs/tuplets/tuplet_job.hpp"

#include <fmt/format.h>

#include "common/tasks/encoding.hpp"
#include "common/tasks/packed_numbers.hpp"
#include "coordinator/jobs/tuplets/tuplet_printer.hpp"

namespace primeherd {
namespace {

std::string text_of(const std::vector<TupletTally>& tallies) {
  WordWriter words;
  for (const TupletTally& tally : tallies) words(tally.count, tally.checksum);
  return words.text();
}

std::string checks_in_words(const Checks& checks) {
  const std::string text =
      "Checked: " + authorship_in_words(checks) + "; no audit can check a count of tuplets";
  if (checks.unreplicated == 0) return text + ".";
  return text + ", so without --verify full the work of strangers is only sampled.";
}

}  // namespace

TupletJob::TupletJob(const std::string& details, const JobServices* /*services*/)
    : asked_(details), lanes_{{"", "", asked_.work()}} {}

// A trivial question should not wait for a worker.
Staffing TupletJob::staffing() const { return {.referee_time = Seconds{asked_.query.is_trivial() ? 60 : 0}}; }

std::vector<TupletTally> TupletJob::tallies_in(const std::string& text) const {
  std::vector<TupletTally> tallies(asked_.query.patterns.size());
  if (text.empty()) return tallies;
  WordReader words(text);
  for (TupletTally& tally : tallies) words(tally.count, tally.checksum);
  return tallies;
}

u128 TupletJob::count_in(const std::string& prefix) const {
  u128 count = 0;
  for (const TupletTally& tally : tallies_in(prefix)) count += tally.count;
  return count;
}

std::string TupletJob::summarize(LaneIndex /*lane*/, Interval /*interval*/, const Output& output) const {
  std::vector<TupletTally> tallies;
  for (const TupletCounts& counts : tuplets_of(output).counts) tallies.push_back(counts.tally);
  return text_of(tallies);
}

std::string TupletJob::fold(const std::string& prefix, const Task& task) const {
  std::vector<TupletTally> tallies = tallies_in(prefix);
  const std::vector<TupletTally> own = tallies_in(task.summary);
  for (std::size_t pattern = 0; pattern < tallies.size(); ++pattern) tallies[pattern] += own[pattern];
  return text_of(tallies);
}

double TupletJob::bytes_to_store() const {
  const TupletQuery& query = asked_.query;
  if (query.is_trivial() || (!query.lists && !query.rows)) return 0;
  const double tuplets = std::max(query.predicted(asked_.range), 1.0);
  const auto patterns = static_cast<double>(query.patterns.size());
  // A list holds the distances between its tuplets, each times the number of patterns.
  if (query.lists)
    return tuplets * mean_packed_bytes(patterns * static_cast<double>(asked_.range.width()) / tuplets);
  const double cells = patterns * static_cast<double>(query.rows->rows_in(asked_.range));
  return cells > 0 ? cells * mean_packed_bytes(tuplets / cells) : 0;
}

JobKind::Step TupletJob::advance(JobControl& /*control*/, const Job& job) {
  return job.lanes[0].is_settled() ? Step::finished : Step::waiting;
}

JobReport TupletJob::report(const CheckpointRecords* /*records*/, const Job& job) const {
  const TupletQuery& query = asked_.query;
  JobReport report{.question = question(), .checks = checks_of(job, {1}), .integers = asked_.range};
  report.has_lines = query.lists || query.rows;
  if (job.state != Job::State::done) return report;

  report.answer = to_string(count_in(job.lanes[0].prefix));
  report.summary = checks_in_words(report.checks);
  if (const auto prime = query.patterns.front().covering_prime()) {
    report.notes.push_back(fmt::format(
        "{0} divides one of the members of {1} wherever it begins, so every such tuplet contains {0} itself.",
        *prime, to_string(query.patterns.front())));
  }
  return report;
}

Outcome TupletJob::outcome(const CheckpointRecords* records, const Job& job, const Order& /*asked*/) const {
  Outcome outcome{report(records, job)};
  const std::vector<TupletTally> tallies = tallies_in(job.lanes[0].prefix);
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    view::Pattern& pattern = *outcome.values.add_patterns();
    pattern.set_offsets(to_string(asked_.query.patterns[i]));
    pattern.set_count(to_string(tallies[i].count));
    pattern.set_predicted(asked_.query.predicted(i, asked_.range));
    pattern.set_checksum(fmt::format("{:016x}", tallies[i].checksum));
  }
  return outcome;
}

std::optional<Lines> TupletJob::lines(const CheckpointRecords* /*records*/, const Job& /*job*/,
                                      std::optional<TableFormat> format) const {
  if (!asked_.query.lists && !asked_.query.rows) return std::nullopt;
  return Lines{[question = with_format(asked_, format)](TextSink sink) {
    return tuplet_printer(question, std::move(sink));
  }};
}

}  // namespace primeherd
