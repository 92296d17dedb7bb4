#include "coordinator/cli/answer/ledger_outcome.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {
namespace {

void warn_of_claim(const std::string& base, u128 x) {
  console::warn(fmt::format(
      "The base {} is only claimed by the signer. `primeherd checkpoint compute {}` would test it.", base,
      to_short_string(x)));
}

void explain_start(const SieveAnswer& sieved) {
  if (sieved.question.kind != Question::Kind::pi && sieved.question.kind != Question::Kind::table) return;
  if (!sieved.start) return console::warn("The pi column is empty: the ledger has no checkpoint.");
  const StartValue& start = *sieved.start;
  const u128 x = start.base ? start.base->x : std::max<u128>(sieved.range.begin, 1) - 1;
  const std::string base =
      start.base ? to_string(*start.base) : "π(" + to_short_string(x) + ") = " + to_string(start.pi);
  if (start.is_claimed) {
    warn_of_claim(base, x);
  } else if (Checkpoints(nullptr).find(x)) {
    console::note("The base " + base + " matches the value that is built in.");
  } else {
    console::note("The base " + base + " is not built in, but the counts lead from it to one that is.");
  }
  if (start.base && checks_of(*start.base))
    console::note("The signer says that the base was " + checks_in_words(*start.base) + ".");
}

}  // namespace

void explain(const VerifiedLedger& ledger, std::size_t recomputed) {
  const JobReport& report = ledger.report;
  console::note(
      fmt::format("Verified `{}`, signed by {}.", report.question, fingerprint(ledger.statement.ledger_key)));
  if (ledger.tasks > 0) {
    console::note(fmt::format("{}{}, with {}; {} replicated; {} computed again here.",
                              ledger.sieved ? to_string(ledger.sieved->range) + " in " : "",
                              counted(ledger.tasks, "task"), counted(ledger.results, "signed result"),
                              format_share(report.checks.replicated), counted(recomputed, "task")));
  }
  if (ledger.sieved) {
    explain_start(*ledger.sieved);
  } else {
    if (const auto& base = report.checkpoint; base && report.rests_on_claim)
      warn_of_claim("π(" + to_short_string(base->x) + ") = " + to_string(base->pi), base->x);
    console::note(report.summary);
  }
  if (report.checks.audited > 0)
    console::note(
        fmt::format("The signer says that it audited {} of the range.", format_share(report.checks.audited)));
}

}  // namespace primeherd
