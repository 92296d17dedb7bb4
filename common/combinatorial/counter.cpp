#include "common/combinatorial/counter.hpp"

#include "common/combinatorial/workspace.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::combinatorial {
namespace {

/// The primes of an interval that ends by kLeastFormulaX.
i128 count_one_by_one(Interval interval) {
  const std::vector<u32> primes = sieve::primes_between(0, static_cast<u32>(interval.end));
  return std::count_if(primes.begin(), primes.end(), [&](u32 prime) { return interval.contains(prime); });
}

}  // namespace

struct Counter::State {
  Options options;
  std::optional<Workspace> workspace;
};

Counter::Counter(Options options) : state_(std::make_unique<State>(State{options})) {}
Counter::~Counter() = default;

std::optional<Sums> Counter::compute(const Task& task, Progress& progress) {
  if (const std::optional<std::string> reason = why_invalid(task)) throw InputError(*reason);
  const Options& options = state_->options;
  require_memory(least_memory_bytes(task.parameters, task.term), options.memory_bytes, task.parameters.x);
  if (progress.stop) return std::nullopt;

  if (task.parameters.x < kLeastFormulaX) {
    Sums sums{count_one_by_one(task.interval)};
    for (const Interval slice : slices(task.interval)) sums.slices.push_back(count_one_by_one(slice));
    progress.fraction = 1;
    return sums;
  }

  std::optional<Workspace>& workspace = state_->workspace;
  if (!workspace || workspace->parameters() != task.parameters) {
    workspace.emplace(task.parameters, options);  // frees the old one first
  }
  Meter meter(progress, workspace->costs().task_seconds(task.term, task.interval, options.memory_bytes));
  try {
    Sums sums = workspace->compute(task.term, ranges_of(slices(task.interval)), meter);
    meter.finish();
    return sums;
  } catch (const sieve::Stopped&) {
    return std::nullopt;
  }
}

std::optional<u128> pi(u128 x, Options options, Progress& progress, Variant variant) {
  const Parameters parameters = choose_parameters(x, options.memory_bytes, variant);
  if (progress.stop) return std::nullopt;
  if (x < kLeastFormulaX) {
    progress.fraction = 1;
    return static_cast<u128>(count_one_by_one(Interval::closed(0, x)));
  }
  Workspace workspace(parameters, options);
  Meter meter(progress, workspace.costs().total_seconds(options.memory_bytes));
  try {
    const u128 count = workspace.count(meter);
    meter.finish();
    return count;
  } catch (const sieve::Stopped&) {
    return std::nullopt;
  }
}

}  // namespace primeherd::combinatorial
