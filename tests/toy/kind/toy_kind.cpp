#include "tests/toy/kind/toy_kind.hpp"

#include <algorithm>

#include "common/tasks/encoding.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "coordinator/jobs/plots.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/row_writer.hpp"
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
  /// No task passes a multiple of `step`, unless that is 0.
  ToyTask(bool finds_largest, u128 step) : finds_largest_(finds_largest), step_(step) {}

  [[nodiscard]] std::string_view name() const override { return kToyKind; }
  [[nodiscard]] std::string parameters() const override { return to_words(finds_largest_, step_); }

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

  [[nodiscard]] u128 furthest_end(u128 begin) const override {
    return step_ == 0 ? ~u128{0} : (begin / step_ + 1) * step_;
  }

 private:
  bool finds_largest_;
  u128 step_;
};

/// The sum so far, at the end of each step and of the range.
class ToyPrinter final : public LinePrinter {
 public:
  ToyPrinter(const ToyQuestion& question, TableFormat format, TextSink sink)
      : question_(question), writer_(RowWriter::Layout::table, {"below", "sum"}, format, std::move(sink)) {}

  void add(Interval interval, const Output& output) override {
    sum_ += dynamic_cast<const ToyOutput&>(output).value;
    if (interval.end % question_.step == 0 || interval.end == question_.integers.end)
      writer_.large(interval.end).large(sum_).end_row();
    writer_.flush();
  }

  void finish() override { writer_.finish(); }

 private:
  ToyQuestion question_;
  RowWriter writer_;
  u128 sum_ = 0;
};

ToyQuestion question_in(const std::string& details) {
  ToyQuestion question;
  WordReader{details}(question.integers.begin, question.integers.end, question.step);
  return question;
}

i128 toy_answer(u128 sum, u128 largest) { return static_cast<i128>(largest) - 2 * static_cast<i128>(sum); }

u128 value_in(const std::string& text) { return text.empty() ? 0 : decode_number(text); }

class ToyJob final : public AnsweringKind {
 public:
  explicit ToyJob(const std::string& details)
      : asked_(question_in(details)),
        lanes_{{"Sum", "sum", {asked_.integers, std::make_shared<ToyTask>(false, asked_.step)}},
               {"Largest", "largest", {asked_.integers, std::make_shared<ToyTask>(true, 0)}}} {}

  [[nodiscard]] std::string question() const override { return "toy " + details(); }
  [[nodiscard]] std::string details() const override { return asked_.details(); }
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
    report.has_lines = asked_.step != 0;
    if (job.state != Job::State::done) return report;
    report.answer =
        to_signed_string(toy_answer(value_in(job.lanes[0].prefix), value_in(job.lanes[1].prefix)));
    report.summary = "Checked: " + authorship_in_words(report.checks) + ".";
    return report;
  }

  [[nodiscard]] Outcome outcome(const CheckpointRecords* records, const Job& job,
                                const Order& /*asked*/) const override {
    Outcome outcome{report(records, job)};
    for (LaneIndex lane = 0; lane < lanes_.size(); ++lane)
      outcome.add_value({lanes_[lane].name, job.lanes[lane].prefix});
    return outcome;
  }

  [[nodiscard]] std::optional<Lines> lines(const CheckpointRecords* /*records*/, const Job& /*job*/,
                                           std::optional<TableFormat> format) const override {
    if (asked_.step == 0) return std::nullopt;
    return Lines{[question = asked_, format](TextSink sink) {
      return std::make_unique<ToyPrinter>(question, format.value_or(TableFormat::tsv), std::move(sink));
    }};
  }

  [[nodiscard]] view::Plots plots(const CheckpointRecords& records, const Job& job) const override {
    view::Plots plots;
    view::Plot& sum = add_plot(plots, "toy-sum", "The sum below _x_", "It only grows.");
    for_each_prefix(records, job, [&sum](u128 position, const std::string& prefix) {
      add_point(sum, position, static_cast<double>(value_in(prefix)),
                in_groups(value_in(prefix)) + " below " + in_groups(position));
    });
    return plots;
  }

 private:
  ToyQuestion asked_;
  std::vector<LanePlan> lanes_;
};

}  // namespace

std::string ToyQuestion::details() const { return to_words(integers.begin, integers.end, step); }

void ToyOutput::encode(wire::Result& message) const { message.set_output(to_string(value)); }

void register_toy_kind() {
  add_task_kind(kToyKind, [](const wire::Work& message, Interval /*interval*/) {
    bool finds_largest = false;
    u128 step = 0;
    WordReader{message.named().parameters()}(finds_largest, step);
    return std::make_shared<ToyTask>(finds_largest, step);
  });
  add_job_kind(kToyKind, [](const std::string& details, const JobServices* /*services*/) {
    return std::make_unique<ToyJob>(details);
  });
}

Order toy_order(Interval integers, u128 task_size, Verify verify) {
  return {"", kToyKind, ToyQuestion{integers}.details(), verify, task_size};
}

i128 true_toy_answer(const Job& job) {
  const Interval integers = question_in(job.details).integers;
  u128 sum = 0;
  std::uint64_t largest = 0;
  for (u128 n = integers.begin; n < integers.end; ++n) {
    sum += scramble(n);
    largest = std::max(largest, scramble(n));
  }
  return toy_answer(sum, largest);
}

}  // namespace primeherd::simulation
