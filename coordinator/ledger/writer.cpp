#include "coordinator/ledger/writer.hpp"

#include <map>

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/ledger/format.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kFlushBytes = 1 << 16;

SieveStatement sieve_statement(const CheckpointRecords& records, const Job& job) {
  const SieveState state(job.details);
  const SieveFindings findings{records, job, state};
  SieveStatement statement{state.question, state.work};
  if (const auto start = findings.start_value()) {
    statement.pi_before = start->pi;
    statement.base = start->base;
  }
  statement.primes = primes_in(state.range(), state.total);
  statement.lambda = state.total.lambda;
  statement.twins = state.total.twins;
  statement.audited = findings.audited_span();
  statement.audit_checkpoints = state.trail.checkpoints;
  statement.audit_points = state.trail.points;
  return statement;
}

Statement statement_of(const CheckpointRecords& records, const Job& job, const Identity& identity) {
  const JobReport report = report_of(records, job);
  if (!report.why_no_answer.empty()) throw std::runtime_error(report.why_no_answer);
  Statement statement{job.id, identity.transport_key(), identity.ledger_key().public_key(),
                      JobStatement{job.kind, job.details, report.question, report.answer}};
  if (job.kind == kSieveKind) statement.content = sieve_statement(records, job);
  return statement;
}

std::map<MachineId, ledger::Machine> machines_of(const Records& records) {
  std::map<VolunteerId, Volunteer> volunteers{{kLocal, local_volunteer()}};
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

std::string result_line(const Result& result, bool names_lane) {
  ledger::Line line;
  if (names_lane) line.mutable_result()->set_lane(result.task.lane);
  line.mutable_result()->set_machine(static_cast<std::uint32_t>(result.machine));
  line.mutable_result()->set_signed_bytes(result.evidence.bytes);
  line.mutable_result()->set_signature(std::string(as_text(result.evidence.signature)));
  return to_line(line);
}

[[noreturn]] void refuse_as_damaged(u128 position) {
  throw std::runtime_error("the result from " + to_string(position) + " on is missing; the state is damaged");
}

}  // namespace

void write_ledger(const CheckpointRecords& records, const Job& job, const Identity& identity,
                  const std::function<void(std::string_view)>& sink) {
  Hasher body;
  std::string text = header_line(statement_of(records, job, identity));
  std::map<MachineId, ledger::Machine> unlisted = machines_of(records);
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane) {
    const Interval range = job.lanes[lane].range;
    for (TaskKey key{job.id, lane, range.begin}; key.begin < range.end;) {
      const std::size_t before = text.size();
      for (const Result& result : records.results(key)) {
        if (result.fate != Result::Fate::live) continue;
        if (const auto machine = unlisted.extract(result.machine)) text += machine_line(machine.mapped());
        text += result_line(result, job.kind != kSieveKind);
      }
      const auto task = task_at(records, key);
      if (!task || text.size() == before) refuse_as_damaged(key.begin);
      key.begin = task->interval.end;
      if (text.size() < kFlushBytes) continue;
      body.add(text);
      sink(text);
      text.clear();
    }
  }
  body.add(text);
  sink(text + seal_line(body.hash(), identity.ledger_key()));
}

}  // namespace primeherd
