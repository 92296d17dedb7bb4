#include "coordinator/cli/answer/table_stream.hpp"

#include "coordinator/jobs/sieve/findings.hpp"

namespace primeherd {
namespace {

bool is_final(const SieveFindings& findings, const Task& task) {
  const Job& job = findings.job;
  if (task.interval.end > findings.lane().settled_end) return false;
  if (job.state == Job::State::done) return true;
  if (!findings.state.doubted.empty()) return false;
  const Interval audited = findings.audited_span();
  if (audited.begin <= task.interval.begin && task.interval.end <= audited.end) return true;
  const bool has_no_audit =
      job.verify == Verify::none || findings.state.plan.stage == AuditPlan::Stage::too_expensive;
  return has_no_audit || task.assurance != Assurance::unreplicated;
}

[[noreturn]] void retract(JobId job) {
  throw std::runtime_error("some rows above were found to be wrong; discard them, and run `primeherd wait " +
                           to_string(job) + "` for the corrected table");
}

}  // namespace

TableStream::TableStream(const Store& store, JobId job, TableFormat format, TextSink sink)
    : store_(store), id_(job), format_(format), sink_(std::move(sink)) {}

TableStream::Piece TableStream::piece_of(const Task& task) const {
  return {task.interval, accepted_result(store_, task).output};
}

void TableStream::start(const SieveFindings& findings) {
  question_ = in_format(findings.state.question, format_);
  revision_ = findings.job.revision;
  if (const auto value = findings.start_value()) {
    pi_at_first_ = value->pi;
  } else {
    explain_missing_pi(question_);
  }
  writer_.emplace(question_, pi_at_first_, [this](std::string_view text) {
    printed_.add(text);
    sink_(text);
  });
}

bool TableStream::stands_by_printed_rows(const SieveFindings& findings) {
  const Job& job = findings.job;
  if (findings.lane().settled_end < writer_->position()) return false;
  if (pi_at_first_) {
    const auto value = findings.start_value();
    if (!value && job.state != Job::State::done) return false;
    if (!value || value->pi != *pi_at_first_) retract(id_);
  }
  if (job.revision == revision_) return true;
  Hasher corrected;
  TableWriter again(question_, pi_at_first_, [&corrected](std::string_view text) { corrected.add(text); });
  while (again.position() < writer_->position()) {
    const Piece piece = piece_of(findings.task_at(again.position()).value());
    again.add(piece.interval, counts_of(*piece.output));
  }
  if (corrected.hash() != printed_.hash()) retract(id_);
  revision_ = job.revision;
  return true;
}

bool TableStream::catch_up() {
  for (;;) {
    std::optional<Piece> piece;
    {
      const Store::Snapshot snapshot(store_);  // not held while printing, which may block for ever
      const Job job = store_.job(id_).value();
      const SieveState state(job.details);
      const SieveFindings findings{store_, job, state};
      if (writer_ && !stands_by_printed_rows(findings)) return false;
      const auto task = findings.task_at(writer_ ? writer_->position() : state.range().begin);
      if (task ? !is_final(findings, *task) : job.state != Job::State::done) return false;
      if (!writer_) start(findings);
      if (task) piece = piece_of(*task);
    }
    if (!piece) break;
    writer_->add(piece->interval, counts_of(*piece->output));
  }
  writer_->finish();
  return true;
}

}  // namespace primeherd
