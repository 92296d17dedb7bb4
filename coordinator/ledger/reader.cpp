#include "coordinator/ledger/reader.hpp"

#include "common/protocol/codec.hpp"
#include "coordinator/ledger/format.hpp"
#include "coordinator/ledger/replays.hpp"

namespace primeherd {
namespace {

void add_record(Evidence& evidence, const ledger::Line& line) {
  if (line.has_header()) throw BadLedger("there is a second header");
  if (line.has_machine()) {
    const ledger::Machine& machine = line.machine();
    return evidence.add_machine(
        MachineId{machine.id()},
        {decode_key(machine.key()), VolunteerId{machine.volunteer()}, machine.trusted()});
  }
  const auto signature = as_bytes<sizeof(Signature)>(line.result().signature());
  if (!signature) throw BadLedger("a result's signature has the wrong length");
  evidence.add_result(line.result().lane(), MachineId{line.result().machine()},
                      {line.result().signed_bytes(), *signature});
}

}  // namespace

void LedgerReader::refuse(const std::string& cause) const {
  throw BadLedger("line " + std::to_string(line_number_) + ": " + cause);
}

void LedgerReader::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    if (is_sealed_) refuse("there is more after the coordinator's signature");
    const std::string_view piece = bytes.substr(0, std::min(bytes.find('\n'), bytes.size()) + 1);
    if (line_.size() + piece.size() > kMaxLedgerLineBytes) refuse("it is longer than any line of a ledger");
    line_ += piece;
    bytes.remove_prefix(piece.size());
    if (!evidence_ && !kLedgerStart.starts_with(std::string_view(line_).substr(0, kLedgerStart.size())))
      throw BadLedger("it is no ledger; `primeherd export JOB` writes one");
    if (!line_.ends_with('\n')) return;
    if (line_.ends_with("\r\n")) refuse("its line end was changed to CR LF; copy the file as binary");
    take_line();
    line_.clear();
    ++line_number_;
  }
}

void LedgerReader::take_header() {
  statement_ = parse_header_line(line_);
  replay_ = std::visit([](const auto& content) { return replay_of(content); }, statement_.content);
  evidence_.emplace(replay_->lanes(), statement_.transport_key, [this](const SignedTask& task) {
    replay_->add(task.lane, task.work.interval, *task.output, task.assurance);
    if (on_task_) on_task_(task);
  });
}

void LedgerReader::take_line() try {
  if (!evidence_) {
    take_header();
  } else if (is_seal_line(line_)) {
    check_seal_line(line_, body_.hash(), statement_.ledger_key);
    is_sealed_ = true;
  } else {
    add_record(*evidence_, parse_line(line_));
  }
  body_.add(line_);
} catch (const BadLedger& error) {
  refuse(error.what());
} catch (const Malformed& error) {
  refuse(error.what());
}

VerifiedLedger LedgerReader::finish() {
  if (!evidence_ && line_.empty()) throw BadLedger("it is empty");
  if (!is_sealed_) refuse("it is cut short: the coordinator's signature is missing");
  evidence_->conclude();
  if (const auto flaw = replay_->why_inconsistent()) throw BadLedger(*flaw);
  VerifiedLedger ledger{replay_->outcome(), statement_, std::nullopt, evidence_->tasks(),
                        evidence_->results()};
  ledger.job = statement_.job;
  if (const auto* sieved = std::get_if<SieveStatement>(&statement_.content))
    ledger.range = sieved->work.interval;
  return ledger;
}

}  // namespace primeherd
