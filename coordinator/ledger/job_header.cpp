#include "common/system/text.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"
#include "coordinator/ledger/replays.hpp"

namespace primeherd {
namespace {

class CheckedJobReplay final : public JobReplay {
 public:
  explicit CheckedJobReplay(JobStatement statement)
      : JobReplay({.kind = statement.kind, .details = statement.details}), statement_(std::move(statement)) {}

  [[nodiscard]] Outcome outcome() const override {
    Outcome outcome = JobReplay::outcome();
    JobReport& report = outcome.report;
    if (!report.why_no_answer.empty()) throw BadLedger(report.why_no_answer);
    if (report.question != statement_.question)
      throw BadLedger("the header's question is not that of its details");
    if (report.answer != statement_.answer) {
      constexpr std::size_t kLongestShown = 200;
      throw BadLedger("the answer is wrong: the header gives " +
                      plain_text(statement_.answer.value_or("none"), kLongestShown) + ", and the results " +
                      report.answer.value_or("none"));
    }
    report.notes = {report.summary};
    report.warnings.clear();
    if (const auto& base = report.checkpoint; base && report.rests_on_claim)
      report.warnings = {
          claimed_base_in_words("π(" + to_short_string(base->x) + ") = " + to_string(base->pi), base->x)};
    return outcome;
  }

 private:
  JobStatement statement_;
};

}  // namespace

std::unique_ptr<Replay> replay_of(const JobStatement& statement) {
  return std::make_unique<CheckedJobReplay>(statement);
}

}  // namespace primeherd
