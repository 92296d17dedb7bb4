#include "coordinator/cli/answer/outcome.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/monitor/view/checking.hpp"
#include "coordinator/monitor/view/views.hpp"

namespace primeherd {
namespace {

bool needs_footing(const Question& question) {
  return question.kind == Question::Kind::pi || question.kind == Question::Kind::table;
}

bool rests_on_claim(const Outcome& outcome) {
  return needs_footing(outcome.question) && outcome.footing && outcome.footing->is_claimed;
}

std::string audit_in_words(const view::Checking& checked) {
  if (checked.audited_share() == 0) return "not audited";
  return format_share(checked.audited_share()) + " audited against " + audit_basis(checked);
}

void add_statistics(const Outcome& outcome, view::Answer& answer) {
  const auto in_class = [&outcome](unsigned modulus, unsigned residue) {
    return to_string(primes_in_class(outcome.range, outcome.total, modulus, residue));
  };
  answer.set_primes(to_string(primes_in(outcome.range, outcome.total)));
  answer.set_alpha(in_class(6, 1));
  answer.set_beta(in_class(6, 5));
  answer.set_twins(to_string(outcome.total.twins));
  answer.set_lambda(to_string(outcome.total.lambda));
  const unsigned modulus = outcome.question.modulus == 0 ? kClassModulus : outcome.question.modulus;
  answer.set_modulus(modulus);
  for (const unsigned residue : coprime_residues(modulus)) {
    view::ResidueClass& entry = *answer.add_classes();
    entry.set_residue(residue);
    entry.set_primes(in_class(modulus, residue));
  }
}

}  // namespace

u128 Outcome::value() const {
  if (const auto answer =
          answer_of(question, range, total, footing ? std::optional(footing->pi) : std::nullopt)) {
    return *answer;
  }
  refuse_without_footing(question);
}

Outcome outcome_of(const Records& records, const Job& job) {
  Outcome outcome{
      job.question, job.id, job.range(), job.total, footing_of(records, job), checking_of(records, job)};
  if (job.reused > 0) {
    outcome.notes.push_back(fmt::format("Reused stored results for {} of the range.",
                                        format_share(share_of(job.reused, job.range().width()))));
  }
  constexpr std::size_t kMostLookedAt = 10'000;
  const u128 lowest = std::max<u128>(job.range().begin, 1) - 1;
  for (const Checkpoint& checkpoint : records.checkpoints_from(lowest, kMostLookedAt)) {
    if (checkpoint.is_usable() || checkpoint.x >= job.range().end) continue;
    outcome.warnings.push_back("The checkpoint " + to_string(checkpoint) + " is wrong, and was not used.");
  }
  return outcome;
}

std::string summary_of(const Outcome& outcome) {
  const view::Checking& checked = outcome.checked;
  std::vector<std::string> parts;
  if (outcome.range.empty() && checked.trusted_share() == 0) {
    parts.emplace_back("nothing was sieved");
  } else {
    parts.push_back(audit_in_words(checked));
    parts.push_back(format_share(checked.replicated_share()) + " replicated");
    if (checked.trusted_share() > 0)
      parts.push_back(format_share(checked.trusted_share()) + " by trusted machines");
    if (checked.verified_share() < 1) {
      parts.push_back(format_share(1 - checked.verified_share()) + " rests on trust in volunteers alone");
    }
  }
  if (rests_on_claim(outcome)) parts.emplace_back("rests on a claimed checkpoint");
  return fmt::format("Checked: {}.", fmt::join(parts, "; "));
}

void explain(const Outcome& outcome) {
  for (const std::string& note : outcome.notes) console::note(note);
  for (const std::string& warning : outcome.warnings) console::warn(warning);
  if (rests_on_claim(outcome)) {
    const Checkpoint& base = outcome.footing->base.value();
    console::warn(
        fmt::format("This rests on the checkpoint {}. `primeherd checkpoint compute {}` would test it.",
                    to_string(base), to_short_string(base.x)));
  }
  console::note(summary_of(outcome));
}

view::Answer view_of(const Outcome& outcome) {
  view::Answer answer;
  answer.set_question(to_string(outcome.question));
  answer.set_answer(to_string(outcome.value()));
  if (outcome.job) answer.set_job(static_cast<std::uint32_t>(*outcome.job));
  if (needs_footing(outcome.question) && outcome.footing && outcome.footing->base) {
    *answer.mutable_checkpoint() = view_of(*outcome.footing->base);
  }
  answer.set_rests_on_claim(rests_on_claim(outcome));
  *answer.mutable_checked() = outcome.checked;
  answer.set_summary(summary_of(outcome));
  if (outcome.question.kind != Question::Kind::pi) add_statistics(outcome, answer);
  return answer;
}

}  // namespace primeherd
