#include "coordinator/cli/answer/ledger_outcome.hpp"

#include <fmt/core.h>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/monitor/view/checking.hpp"
#include "coordinator/rules/checkpoints.hpp"

namespace primeherd {
namespace {

void explain_footing(const VerifiedLedger& ledger) {
  const auto& [statement, findings] = ledger;
  const Question& question = statement.question;
  if (question.kind != Question::Kind::pi && question.kind != Question::Kind::table) return;
  if (!statement.pi_before) return console::warn("The pi column is empty: the ledger has no checkpoint.");
  const u128 x = statement.base ? statement.base->x : std::max<u128>(statement.work.interval.begin, 1) - 1;
  const std::string base = statement.base
                               ? to_string(*statement.base)
                               : "π(" + to_short_string(x) + ") = " + to_string(*statement.pi_before);
  if (!findings.is_anchored) {
    console::warn(
        fmt::format("The base {} is only claimed by the signer. `primeherd checkpoint compute {}` "
                    "would test it.",
                    base, to_short_string(x)));
  } else if (Checkpoints(nullptr).find(x)) {
    console::note("The base " + base + " matches the value that is built in.");
  } else {
    console::note("The base " + base + " is not built in, but the counts lead from it to one that is.");
  }
}

}  // namespace

Outcome outcome_of(const VerifiedLedger& ledger) {
  const auto& [statement, findings] = ledger;
  Outcome outcome{statement.question, statement.job, statement.work.interval, findings.total};
  // Whatever the coordinator has confirmed, we have only its word for it.
  if (statement.pi_before) outcome.footing = {*statement.pi_before, statement.base, !findings.is_anchored};
  const u128 whole = outcome.range.width();
  if (whole == 0) return outcome;
  outcome.checked.set_audited_share(share_of(statement.audited.width(), whole));
  outcome.checked.set_audit_checkpoints(statement.audit_checkpoints);
  outcome.checked.set_audit_points(statement.audit_points);
  outcome.checked.set_verified_share(share_of(whole - findings.unverified, whole));
  outcome.checked.set_replicated_share(share_of(findings.replicated, whole));
  outcome.checked.set_trusted_share(share_of(findings.trusted, whole));
  outcome.checked.set_unreplicated_share(share_of(findings.unreplicated, whole));
  return outcome;
}

void explain(const VerifiedLedger& ledger, std::size_t recomputed) {
  const auto& [statement, findings] = ledger;
  const view::Checking checked = outcome_of(ledger).checked;
  console::note(fmt::format("Verified `{}`, signed by {}.", to_string(statement.question),
                            fingerprint(statement.ledger_key)));
  if (findings.tasks > 0) {
    console::note(fmt::format("{} in {}, with {}; {} replicated; {} sieved again here.",
                              to_string(statement.work.interval), counted(findings.tasks, "task"),
                              counted(findings.results, "signed result"),
                              format_share(checked.replicated_share()), counted(recomputed, "task")));
  }
  explain_footing(ledger);
  if (!statement.audited.empty()) {
    console::note(fmt::format("The signer says that it audited {} of the range.",
                              format_share(checked.audited_share())));
  }
}

}  // namespace primeherd
