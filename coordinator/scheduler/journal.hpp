#pragma once

#include <utility>

#include "coordinator/scheduler/records.hpp"

namespace primeherd {

/// The events of the herd. Each is stored, and kept for the log until it is taken.
class Journal {
 public:
  /// Both references outlive it.
  Journal(Records& records, const Moment& now) : records_(records), now_(now) {}

  void note(std::optional<JobId> job, std::string text) { add({now_.wall, job, std::move(text)}); }
  /// For the record of who gave wrong results or was shut out.
  void note_lasting(std::optional<JobId> job, std::string text) {
    add({now_.wall, job, std::move(text), true});
  }
  std::vector<Event> take_news() { return std::exchange(news_, {}); }

 private:
  void add(Event event) {
    records_.add(event);
    news_.push_back(std::move(event));
  }

  Records& records_;
  const Moment& now_;
  std::vector<Event> news_;
};

}  // namespace primeherd
