#include "coordinator/jobs/sieve/state.hpp"

#include "common/numbers/input_error.hpp"
#include "common/tasks/encoding.hpp"

namespace primeherd {
namespace {

/// An optional interval as two words.
struct Ends {
  Ends() = default;
  explicit Ends(std::optional<Interval> interval) {
    if (interval) std::tie(begin, end) = std::pair(interval->begin, interval->end);
  }
  [[nodiscard]] std::optional<Interval> interval() const {
    return begin ? std::optional(Interval{*begin, end}) : std::nullopt;
  }

  std::optional<u128> begin;
  u128 end = 0;
};

/// The order of the words, for writing and for reading alike. It is stored, and migrations write it too.
template <typename Words, typename State>
void visit(Words& words, State& state, Ends& compared, Ends& audited, std::uint64_t& microseconds_spent) {
  auto& question = state.question;
  words(question.at_powers, question.kind, question.first, question.last, question.step, question.modulus,
        question.format, question.engine, state.base, state.total.lambda, state.total.twins);
  for (auto& primes : state.total.classes) words(primes);
  auto& trail = state.trail;
  words(trail.next, compared.begin, compared.end, trail.pi, trail.primes, audited.begin, audited.end,
        trail.solid, trail.checkpoints, trail.points, state.plan.stage, microseconds_spent,
        state.plan.round_end, state.doubted.begin, state.doubted.end, state.was_doubted);
}

template <typename Enum>
bool is_at_most(Enum value, Enum last) {
  return static_cast<unsigned>(value) <= static_cast<unsigned>(last);
}

}  // namespace

RunningTotal::RunningTotal(const std::string& prefix) {
  if (!prefix.empty()) WordReader{prefix}(primes, alphas, unreplicated);
}

std::string RunningTotal::text() const { return to_words(primes, alphas, unreplicated); }

SieveState::SieveState(const SieveQuestion& asked, std::optional<u128> from)
    : question(asked), base(from), work(work_of(asked, from)) {
  trail.next = plan.round_end = range().begin;
}

SieveState::SieveState(const std::string& details) {
  WordReader words(details);
  Ends compared;
  Ends audited;
  std::uint64_t microseconds = 0;
  visit(words, *this, compared, audited, microseconds);
  trail.compared = compared.interval();
  trail.audited = audited.interval();
  plan.spent = std::chrono::microseconds(microseconds);
  while (!words.at_end()) words(plan.wanted.emplace_back());

  require_form(is_at_most(question.kind, SieveQuestion::Kind::table) &&
                   is_at_most(question.format, TableFormat::bfile) &&
                   is_at_most(question.engine, Engine::paper) &&
                   is_at_most(plan.stage, AuditPlan::Stage::too_expensive),
               "an option has an unknown value");
  try {
    validate_for_sieve(question, base);
  } catch (const InputError& error) {
    throw Malformed(error.what());
  }
  work = work_of(question, base);
}

std::string SieveState::text() const {
  WordWriter words;
  Ends compared(trail.compared);
  Ends audited(trail.audited);
  auto microseconds = static_cast<std::uint64_t>(std::min(plan.spent.count() * 1e6, 9e18));
  visit(words, *this, compared, audited, microseconds);
  for (const u128 position : plan.wanted) words(position);
  return words.text();
}

Order sieve_order(const SieveQuestion& question, std::optional<u128> base) {
  validate_for_sieve(question, base);
  return {.kind = kSieveKind, .details = SieveState(question, base).text()};
}

}  // namespace primeherd
