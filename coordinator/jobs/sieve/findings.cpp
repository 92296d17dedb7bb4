#include "coordinator/jobs/sieve/findings.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "common/system/text.hpp"
#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {
namespace {

std::optional<StartValue> start_from_base(const SieveFindings& findings) {
  const auto x = findings.state.base;
  const auto base = x ? Checkpoints(&findings.records).usable_at(*x) : std::nullopt;
  if (!base) return std::nullopt;
  const bool is_claimed = base->standing == Checkpoint::Standing::claimed;
  if (base->x + 1 == findings.range().begin) return StartValue{base->pi, base, is_claimed};
  const u128 primes = findings.settled().primes;
  if (!findings.lane().is_settled() || base->pi < primes) return std::nullopt;
  return StartValue{base->pi - primes, base, is_claimed};
}

std::string audit_in_words(const SieveAnswer& answer) {
  const Checks& checks = answer.checks;
  if (checks.audited == 0) return ", but not compared with any independent value of π";
  const std::string text =
      (checks.audited < 1 ? "; over " + format_share(checks.audited) + " of the range, " : "; ") +
      "the number of primes agrees with " + audit_basis(checks.checkpoints, checks.points);
  const std::string rest = checks.audited < 1 ? "the rest" : "";
  std::string unaudited = rest;
  if (answer.question.kind == SieveQuestion::Kind::table) {
    unaudited = rest + (rest.empty() ? "" : ", ") + "single rows, twins and residue classes";
  } else if (answer.question.kind != SieveQuestion::Kind::pi) {
    unaudited = rest + (rest.empty() ? "" : ", ") + "twins and residue classes";
  }
  return unaudited.empty() ? text : text + ", but " + unaudited + " had no such check";
}

}  // namespace

std::optional<u128> SieveAnswer::value() const {
  if (implied_lambda(range, total) != total.lambda) {
    throw std::runtime_error("the classes of " + to_string(question) +
                             " do not add up to its Λ; the state is damaged");
  }
  switch (question.kind) {
    case SieveQuestion::Kind::count: return primes_in(range, total);
    case SieveQuestion::Kind::lambda: return total.lambda;
    case SieveQuestion::Kind::table: return std::nullopt;
    case SieveQuestion::Kind::pi: break;
  }
  if (!start) return std::nullopt;
  return start->pi + (question.last + 1 == range.end ? primes_in(range, total) : 0);
}

JobReport SieveAnswer::report() const {
  JobReport report{.question = to_string(question), .checks = checks, .integers = range};
  if (const auto number = value()) report.answer = to_string(*number);
  report.has_lines = question.kind == SieveQuestion::Kind::table;
  if (!report.answer && question.kind == SieveQuestion::Kind::pi)
    report.why_no_answer = missing_start_in_words(question);
  if (start && (question.kind == SieveQuestion::Kind::pi || question.kind == SieveQuestion::Kind::table)) {
    report.checkpoint = start->base;
    report.rests_on_claim = start->is_claimed;
  }
  const std::string authorship = authorship_in_words(checks);
  report.summary =
      "Checked: " + (authorship.empty() ? "nothing was sieved" : authorship + audit_in_words(*this)) +
      (report.rests_on_claim ? "; it rests on a claimed checkpoint." : ".");
  return report;
}

Outcome SieveAnswer::outcome(JobReport report) const {
  Outcome outcome{std::move(report)};
  if (question.kind == SieveQuestion::Kind::pi) {
    if (const auto& base = outcome.report.checkpoint)
      outcome.route =
          (range.empty() ? "From the checkpoint " : "Sieved from the checkpoint ") + to_string(*base) + ".";
    return outcome;
  }
  const auto in_class = [this](unsigned modulus, unsigned residue) {
    return to_string(primes_in_class(range, total, modulus, residue));
  };
  view::Answer& values = outcome.values;
  values.set_primes(to_string(primes_in(range, total)));
  values.set_alpha(in_class(6, 1));
  values.set_beta(in_class(6, 5));
  values.set_twins(to_string(total.twins));
  values.set_lambda(to_string(total.lambda));
  const unsigned modulus = question.modulus == 0 ? kClassModulus : question.modulus;
  values.set_modulus(modulus);
  for (const unsigned residue : coprime_residues(modulus)) {
    view::ResidueClass& entry = *values.add_classes();
    entry.set_residue(residue);
    entry.set_primes(in_class(modulus, residue));
    if (question.modulus != 0)
      outcome.breakdown.push_back(fmt::format("{} mod {}: {}", residue, modulus, entry.primes()));
  }
  return outcome;
}

std::string missing_start_in_words(const SieveQuestion& question) {
  return "the checkpoint under " + to_string(question) +
         " has been removed or is in doubt; ask again, which reuses what was sieved";
}

std::optional<RunningTotal> SieveFindings::total_at(u128 position) const {
  if (position > lane().settled_end) return std::nullopt;
  if (position == lane().settled_end) return settled();
  const auto task = task_at(position);
  return task ? std::optional(RunningTotal(task->before)) : std::nullopt;
}

std::optional<StartValue> SieveFindings::start_value() const {
  if (!state.base && range().begin <= 2) return StartValue{};
  auto from_base = start_from_base(*this);
  const AuditTrail& trail = state.trail;
  if (!trail.solid || trail.pi < trail.primes) return from_base;
  const u128 audited = trail.pi - trail.primes;
  if (from_base && from_base->pi == audited) return StartValue{audited, from_base->base};
  return StartValue{audited};
}

std::optional<Checkpoint> SieveFindings::contradicted() const {
  const auto start = start_value();
  if (!start || range().empty()) return std::nullopt;
  for (const auto& [position, pi] :
       {std::pair{range().begin, start->pi}, std::pair{range().end, start->pi + settled().primes}}) {
    auto known = Checkpoints(&records).usable_at(std::max<u128>(position, 1) - 1);
    if (known && known->pi != pi) return known;
  }
  return std::nullopt;
}

Interval SieveFindings::audited_span() const {
  const Interval audited = state.trail.audited.value_or(Interval{});
  return {std::min(audited.begin, lane().settled_end), std::min(audited.end, lane().settled_end)};
}

u128 SieveFindings::unverified_width() const {
  const Interval audited = audited_span();
  if (lane().unreplicated == 0 || audited.empty()) return lane().unreplicated;
  return lane().unreplicated -
         (total_at(audited.end).value().unreplicated - total_at(audited.begin).value().unreplicated);
}

SieveAnswer SieveFindings::answer() const {
  Checks checks = checks_of(job, {1});
  if (const Interval audited = audited_span(); !audited.empty()) {
    checks.audited = share_of(audited.width(), range().width());
    checks.checkpoints = state.trail.checkpoints;
    checks.points = state.trail.points;
    checks.verified = share_of(lane().counted() - unverified_width(), range().width());
  }
  return {state.question, range(), state.total, start_value(), checks};
}

}  // namespace primeherd
