#include "coordinator/ledger/writer.hpp"

#include <map>

#include "coordinator/ledger/format.hpp"
#include "coordinator/rules/findings.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kFlushBytes = 1 << 16;

Statement statement_of(const Records& records, const Job& job, const Identity& identity) {
  Statement statement{job.id, job.question, job.work};
  if (const auto footing = footing_of(records, job)) {
    statement.pi_before = footing->pi;
    statement.base = footing->base;
  } else if (job.question.kind == Question::Kind::pi) {
    refuse_without_footing(job.question);
  }
  statement.primes = primes_in(job.range(), job.total);
  statement.lambda = job.total.lambda;
  statement.twins = job.total.twins;
  statement.audited = audited_span(job);
  statement.audit_checkpoints = job.trail.checkpoints;
  statement.audit_points = job.trail.points;
  statement.transport_key = identity.transport_key();
  statement.ledger_key = identity.ledger_key().public_key();
  return statement;
}

std::map<MachineId, ledger::Machine> machines_of(const Records& records) {
  std::map<VolunteerId, Volunteer> volunteers{{kHouse, house_volunteer()}};
  for (const Volunteer& volunteer : records.volunteers()) volunteers[volunteer.id] = volunteer;
  std::map<MachineId, ledger::Machine> machines;
  for (const Machine& machine : records.machines()) {
    ledger::Machine& message = machines[machine.id];
    message.set_id(static_cast<std::uint32_t>(machine.id));
    message.set_key(to_hex(as_text(machine.key)));
    message.set_volunteer(static_cast<std::uint32_t>(machine.volunteer));
    message.set_name(volunteers.at(machine.volunteer).name);
    message.set_trusted(volunteers.at(machine.volunteer).trusted);
  }
  return machines;
}

std::string machine_line(const ledger::Machine& machine) {
  ledger::Line line;
  *line.mutable_machine() = machine;
  return to_line(line);
}

std::string result_line(const Result& result) {
  ledger::Line line;
  line.mutable_result()->set_machine(static_cast<std::uint32_t>(result.machine));
  line.mutable_result()->set_signed_bytes(result.evidence.bytes);
  line.mutable_result()->set_signature(std::string(as_text(result.evidence.signature)));
  return to_line(line);
}

[[noreturn]] void refuse_as_damaged(u128 position) {
  throw std::runtime_error("the result from " + to_string(position) + " on is missing; the state is damaged");
}

}  // namespace

void write_ledger(const Records& records, const Job& job, const Identity& identity,
                  const std::function<void(std::string_view)>& sink) {
  Hasher body;
  std::string text = header_line(statement_of(records, job, identity));
  std::map<MachineId, ledger::Machine> unlisted = machines_of(records);
  for (u128 position = job.range().begin; position < job.range().end;) {
    const std::size_t before = text.size();
    for (const Result& result : records.results({job.id, position})) {
      if (result.fate != Result::Fate::live) continue;
      if (const auto machine = unlisted.extract(result.machine)) text += machine_line(machine.mapped());
      text += result_line(result);
    }
    const auto task = task_at(records, job.id, position);
    if (!task || text.size() == before) refuse_as_damaged(position);
    position = task->interval.end;
    if (text.size() < kFlushBytes) continue;
    body.add(text);
    sink(text);
    text.clear();
  }
  body.add(text);
  sink(text + seal_line(body.hash(), identity.ledger_key()));
}

}  // namespace primeherd
