#include "coordinator/cli/answer/line_stream.hpp"

namespace primeherd {

LineStream::LineStream(const Store& store, const Job& job, std::optional<TableFormat> format, TextSink sink)
    : store_(store),
      id_(job.id),
      format_(format),
      sink_(std::move(sink)),
      position_(job.lanes.at(0).range.begin) {
  replay(job);
}

void LineStream::replay(const Job& job) {
  const Hash printed = written_->hash();
  written_.emplace();
  printer_ = LinePrinter::of(job, format_, [this](std::string_view text) {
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
  if (written_->hash() == printed) return;
  throw std::runtime_error("some lines above were found to be wrong; discard them, and run `primeherd wait " +
                           to_string(id_) + "` for the corrected answer");
}

bool LineStream::catch_up() {
  for (;;) {
    Interval interval;
    OutputPtr output;
    {
      const Store::Snapshot snapshot(store_);  // not held while printing, which may block for ever
      const Job job = store_.job(id_).value();
      const Lane& lane = job.lanes[0];
      if (lane.settled_end < position_) return false;
      if (job.revision != revision_) replay(job);
      if (position_ == lane.range.end && job.state == Job::State::done) break;
      if (position_ == lane.settled_end) return false;
      const Task task = task_at(store_, {id_, 0, position_}).value();
      interval = task.interval;
      output = accepted_result(store_, task).output;
    }
    printer_->add(interval, *output);
    position_ = interval.end;
  }
  printer_->finish();
  return true;
}

}  // namespace primeherd
