#pragma once

#include <vector>

#include "proto/page.pb.h"

namespace primeherd {

/// Throughput since the start, in bounded memory: when it is full, neighbours merge into their mean.
class History {
 public:
  static constexpr std::size_t kMostPoints = 300;

  /// Called at even intervals.
  void add(double time, double integers_per_second) {
    if (sums_.empty() || sums_.back().samples == samples_per_point_) {
      if (sums_.size() == kMostPoints) halve();
      sums_.emplace_back();
    }
    sums_.back() += {time, integers_per_second, 1};
  }

  void show_in(view::Overview& overview) const {
    for (const Sum& sum : sums_) {
      view::Throughput& point = *overview.add_throughput();
      point.set_time(sum.time / sum.samples);
      point.set_integers_per_second(sum.integers_per_second / sum.samples);
    }
  }

 private:
  struct Sum {
    Sum& operator+=(const Sum& other) {
      time += other.time;
      integers_per_second += other.integers_per_second;
      samples += other.samples;
      return *this;
    }

    double time = 0;
    double integers_per_second = 0;
    unsigned samples = 0;
  };

  void halve() {
    for (std::size_t i = 0; i < kMostPoints / 2; ++i) sums_[i] = sums_[2 * i] += sums_[2 * i + 1];
    sums_.resize(kMostPoints / 2);
    samples_per_point_ *= 2;
  }

  std::vector<Sum> sums_;
  unsigned samples_per_point_ = 1;
};

}  // namespace primeherd
