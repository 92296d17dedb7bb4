#include "coordinator/jobs/registry/replay.hpp"
#include "coordinator/ledger/reckoning.hpp"

namespace primeherd {
namespace {

std::string in_words(const std::optional<u128>& answer) { return answer ? to_string(*answer) : "none"; }

/// For any kind but the sieve: the kind itself folds the tasks, as it did in the coordinator.
class JobReckoning final : public Reckoning {
 public:
  explicit JobReckoning(JobStatement statement)
      : statement_(std::move(statement)), replay_({.kind = statement_.kind, .details = statement_.details}) {}

  [[nodiscard]] std::vector<Work> lanes() const override { return replay_.lanes(); }

  void add(const SignedTask& task) override {
    replay_.add(task.lane, task.work.interval, *task.output, task.assurance);
  }

  [[nodiscard]] Conclusion conclude() const override {
    if (const auto flaw = replay_.why_inconsistent()) throw BadLedger(*flaw);
    JobReport report = replay_.report();
    if (!report.why_no_answer.empty()) throw BadLedger(report.why_no_answer);
    if (report.question != statement_.question)
      throw BadLedger("the header's question is not that of its details");
    if (report.answer != statement_.answer) {
      throw BadLedger("the answer is wrong: the header gives " + in_words(statement_.answer) +
                      ", and the results " + in_words(report.answer));
    }
    return {std::move(report)};
  }

 private:
  JobStatement statement_;
  Replay replay_;
};

}  // namespace

std::unique_ptr<Reckoning> Reckoning::of(const JobStatement& statement) {
  return std::make_unique<JobReckoning>(statement);
}

}  // namespace primeherd
