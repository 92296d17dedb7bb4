#include "coordinator/cli/answer/table_stream.hpp"

#include "common/protocol/codec.hpp"
#include "coordinator/rules/findings.hpp"

namespace primeherd {
namespace {

bool is_final(const Job& job, const Task& task) {
  if (task.interval.end > job.settled_end) return false;
  if (job.state == Job::State::done) return true;
  const Interval audited = audited_span(job);
  if (audited.begin <= task.interval.begin && task.interval.end <= audited.end) return true;
  const bool has_no_audit = job.verify == Verify::none || job.plan.stage == AuditPlan::Stage::too_dear;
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
  return {task.interval, decode_claim(accepted_result(store_, task).evidence.bytes).counts.cells};
}

void TableStream::start(const Job& job) {
  question_ = job.question;
  question_.format = format_;
  revision_ = job.revision;
  if (const auto footing = footing_of(store_, job)) {
    pi_at_first_ = footing->pi;
  } else {
    explain_missing_pi(question_);
  }
  writer_.emplace(question_, pi_at_first_, [this](std::string_view text) {
    printed_.add(text);
    sink_(text);
  });
}

bool TableStream::stands_by_printed_rows(const Job& job) {
  if (job.settled_end < writer_->position()) return false;
  if (pi_at_first_) {
    const auto footing = footing_of(store_, job);
    if (!footing && job.state != Job::State::done) return false;
    if (!footing || footing->pi != *pi_at_first_) retract(id_);
  }
  if (job.revision == revision_) return true;
  Hasher corrected;
  TableWriter again(question_, pi_at_first_, [&corrected](std::string_view text) { corrected.add(text); });
  while (again.position() < writer_->position()) {
    const Piece piece = piece_of(task_at(store_, id_, again.position()).value());
    again.add(piece.interval, piece.cells);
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
      if (writer_ && !stands_by_printed_rows(job)) return false;
      const auto task = task_at(store_, id_, writer_ ? writer_->position() : job.range().begin);
      if (task ? !is_final(job, *task) : job.state != Job::State::done) return false;
      if (!writer_) start(job);
      if (task) piece = piece_of(*task);
    }
    if (!piece) break;
    writer_->add(piece->interval, piece->cells);
  }
  writer_->finish();
  return true;
}

}  // namespace primeherd
