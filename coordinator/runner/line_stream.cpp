#include "coordinator/runner/line_stream.hpp"

#include <fmt/format.h>

#include "coordinator/jobs/registry/job_kinds.hpp"

namespace primeherd {

LineStream::LineStream(const Store& store, const Job& job, std::optional<TableFormat> format, TextSink sink,
                       Audience& audience)
    : store_(store),
      id_(job.id),
      format_(format),
      sink_(std::move(sink)),
      audience_(audience),
      position_(job.lanes.at(0).range.begin) {}

Lines LineStream::lines_of(const Job& job) {
  if (!kind_ || job.details != details_) kind_ = make_job_kind(job);
  details_ = job.details;
  return kind_->lines(&store_, job, format_).value();
}

void LineStream::retract() const {
  throw std::runtime_error(fmt::format(
      "some {} above were found to be wrong; discard them, and run `primeherd wait {}` for the corrected {}",
      printed_->are_rows ? "rows" : "lines", to_string(id_), printed_->are_rows ? "table" : "answer"));
}

void LineStream::replay(const Job& job) {
  const Hash printed = written_->hash();
  written_.emplace();
  printer_ = printed_->printer([this](std::string_view text) {
    written_->add(text);
    if (!is_replaying_) sink_(text);
  });
  is_replaying_ = true;
  // Tasks may have been split since, but never joined, so one still ends at the position.
  for (u128 begin = job.lanes[0].range.begin; begin < position_;) {
    const Task task = task_at(store_, {id_, 0, begin}).value();
    printer_->add(task.interval, *accepted_result(store_, task).output);
    begin = task.interval.end;
  }
  is_replaying_ = false;
  revision_ = job.revision;
  if (written_->hash() != printed) retract();
}

bool LineStream::stands_by_printed_lines(const Job& job, const Lines& lines) {
  if (job.lanes[0].settled_end < position_) return false;
  if (printed_->start) {
    if (!lines.start && job.state != Job::State::done) return false;  // its audit may find the value again
    if (lines.start != printed_->start) retract();
  }
  if (job.revision != revision_) replay(job);
  return true;
}

bool LineStream::catch_up() {
  for (;;) {
    std::optional<Task> task;
    OutputPtr output;
    {
      const Store::Snapshot snapshot(store_);  // not held while printing, which may block for ever
      const Job job = store_.job(id_).value();
      const Lines lines = lines_of(job);
      if (printed_ && !stands_by_printed_lines(job, lines)) return false;
      if (position_ < job.lanes[0].settled_end) task = task_at(store_, {id_, 0, position_}).value();
      if (task ? !lines.is_final(*task) : job.state != Job::State::done) return false;
      if (task) output = accepted_result(store_, *task).output;
      if (!printed_) {
        printed_ = lines;
        if (!lines.warning.empty()) audience_.warn(lines.warning);
        replay(job);
      }
    }
    if (!task) break;
    printer_->add(task->interval, *output);
    position_ = task->interval.end;
  }
  printer_->finish();
  return true;
}

}  // namespace primeherd
