#pragma once

#include <functional>
#include <vector>

#include "common/tasks/work.hpp"

namespace primeherd {

/// Keeps a uniform sample of the tasks that pass by, to compute them again.
class SpotCheck {
 public:
  /// The ledger's author must not be able to predict `random`.
  SpotCheck(std::uint64_t size, std::function<std::uint64_t()> random)
      : size_(size), random_(std::move(random)) {}

  void offer(const Work& work, const Output& output);

  /// Less than was asked for if there were fewer tasks.
  [[nodiscard]] std::size_t size() const { return sample_.size(); }
  /// On a reference core.
  [[nodiscard]] Seconds cost() const;
  /// Throws BadLedger if a task's output differs. Before each task, tells how many are done.
  void recompute(Kernels& kernels, const std::function<void(std::size_t done)>& on_progress);

 private:
  struct Sample {
    Work work;
    Hash digest{};
    std::optional<u128> primes;
  };

  std::uint64_t size_;
  std::function<std::uint64_t()> random_;
  std::uint64_t offered_ = 0;
  std::vector<Sample> sample_;
};

}  // namespace primeherd
