#include "tests/simulation/harness/toy_kind.hpp"

#include <algorithm>

#include "common/tasks/encoding.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "proto/work.pb.h"

namespace primeherd::simulation {
namespace {

constexpr std::uint64_t kModulus = 1'000'003;

std::uint64_t scramble(u128 n) { return static_cast<std::uint64_t>(n) * 2'654'435'761 % kModulus; }

u128 combine(bool finds_largest, u128 one, u128 other) {
  return finds_largest ? std::max(one, other) : one + other;
}

class ToyTask final : public TaskKind {
 public:
  explicit ToyTask(bool finds_largest) : finds_largest_(finds_largest) {}

  [[nodiscard]] std::string_view name() const override { return kToyKind; }
  [[nodiscard]] std::string parameters() const override { return finds_largest_ ? "largest" : "sum"; }

  void encode(wire::Work& message) const override {
    message.mutable_named()->set_name(kToyKind);
    message.mutable_named()->set_parameters(parameters());
  }

  [[nodiscard]] OutputPtr decode(const wire::Result& message) const override {
    return std::make_shared<ToyOutput>(decode_number(message.output()));
  }

  [[nodiscard]] OutputPtr compute(Interval interval, Kernels& /*kernels*/,
                                  Progress& /*progress*/) const override {
    u128 value = 0;
    for (u128 n = interval.begin; n < interval.end; ++n) value = combine(finds_largest_, value, scramble(n));
    return std::make_shared<ToyOutput>(value);
  }

  [[nodiscard]] std::optional<std::string> why_impossible(Interval interval,
                                                          const Output& output) const override {
    if (dynamic_cast<const ToyOutput&>(output).value <= interval.width() * kModulus) return std::nullopt;
    return "it is too large";
  }

  [[nodiscard]] Seconds cost(Interval interval, std::uint64_t /*memory_bytes*/) const override {
    return Seconds{1e-9 * static_cast<double>(interval.width())};
  }

 private:
  bool finds_largest_;
};

Interval interval_in(const std::string& details) {
  Interval integers;
  WordReader{details}(integers.begin, integers.end);
  return integers;
}

u128 value_in(const std::string& text) { return text.empty() ? 0 : decode_number(text); }

class ToyJob final : public AnsweringKind {
 public:
  explicit ToyJob(const std::string& details)
      : integers_(interval_in(details)),
        lanes_{{"Sum", "sum", {integers_, std::make_shared<ToyTask>(false)}},
               {"Largest", "largest", {integers_, std::make_shared<ToyTask>(true)}}} {}

  [[nodiscard]] std::string question() const override { return "toy " + details(); }
  [[nodiscard]] std::string details() const override { return to_words(integers_.begin, integers_.end); }
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] Staffing staffing() const override { return {.repeats_untrusted = true}; }

  [[nodiscard]] std::string summarize(LaneIndex /*lane*/, Interval /*interval*/,
                                      const Output& output) const override {
    return to_string(dynamic_cast<const ToyOutput&>(output).value);
  }

  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const override {
    return to_string(combine(task.lane == 1, value_in(prefix), value_in(task.summary)));
  }

  Step advance(JobControl& /*control*/, const Job& job) override {
    return job.lanes[0].is_settled() && job.lanes[1].is_settled() ? Step::finished : Step::waiting;
  }

  [[nodiscard]] JobReport report(const CheckpointRecords* /*records*/, const Job& job) const override {
    JobReport report{.question = question(), .checks = checks_of(job, {1, 1})};
    if (job.state == Job::State::done)
      report.answer = to_string(value_in(job.lanes[0].prefix) + value_in(job.lanes[1].prefix));
    return report;
  }

 private:
  Interval integers_;
  std::vector<LanePlan> lanes_;
};

}  // namespace

void ToyOutput::encode(wire::Result& message) const { message.set_output(to_string(value)); }

void register_toy_kind() {
  add_task_kind(kToyKind, [](const wire::Work& message, Interval /*interval*/) {
    return std::make_shared<ToyTask>(message.named().parameters() == "largest");
  });
  add_job_kind(kToyKind, [](const std::string& details, const JobServices* /*services*/) {
    return std::make_unique<ToyJob>(details);
  });
}

Order toy_order(Interval integers, u128 task_size, Verify verify) {
  return {"", kToyKind, to_words(integers.begin, integers.end), verify, task_size};
}

u128 true_toy_answer(const Job& job) {
  const Interval integers = interval_in(job.details);
  u128 sum = 0;
  std::uint64_t largest = 0;
  for (u128 n = integers.begin; n < integers.end; ++n) {
    sum += scramble(n);
    largest = std::max(largest, scramble(n));
  }
  return sum + largest;
}

}  // namespace primeherd::simulation
