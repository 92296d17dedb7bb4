#pragma once

#include <deque>
#include <optional>

#include "common/system/descriptor.hpp"

namespace primeherd {

/// How fast a job has gone lately. It counts cost as well as width, because positions differ in cost.
class Pace {
 public:
  struct Rate {
    double width_per_second = 0;
    double reference_cores = 0;
  };

  void add(double width, Seconds cost) {
    latest_.width += width;
    latest_.cost += cost;
  }

  /// Measures afresh from the next sample.
  void restart() { samples_.clear(); }

  /// Called regularly. A job that stands still for long starts afresh.
  void sample(Seconds now, bool is_moving) {
    if (is_moving) moved_ = now;
    if (now - moved_ > kStandstill) return samples_.clear();
    latest_.time = now;
    if (samples_.empty() || now - samples_.back().time >= Seconds{1}) samples_.push_back(latest_);
    while (now - samples_.front().time > kWindow) samples_.pop_front();
  }

  [[nodiscard]] std::optional<Rate> rate(Seconds now) const {
    if (samples_.empty()) return std::nullopt;
    const Sample& oldest = samples_.front();
    const Seconds elapsed = now - oldest.time;
    if (elapsed < Seconds{0.5} || latest_.cost <= oldest.cost) return std::nullopt;
    return Rate{(latest_.width - oldest.width) / elapsed.count(), (latest_.cost - oldest.cost) / elapsed};
  }

 private:
  static constexpr Seconds kWindow{120};
  static constexpr Seconds kStandstill{5};

  struct Sample {
    Seconds time{};
    double width = 0;
    Seconds cost{};
  };

  Sample latest_;
  std::deque<Sample> samples_;
  Seconds moved_{-1e9};
};

}  // namespace primeherd
