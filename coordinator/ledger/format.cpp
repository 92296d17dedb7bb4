#include "coordinator/ledger/format.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/protocol/json.hpp"
#include "common/system/text.hpp"

namespace primeherd {
namespace {

constexpr std::string_view kSealDomain = "primeherd ledger 1";
constexpr std::string_view kSealStart = "{\"seal\":\"";

// In the order of their enumerations.
constexpr std::array kKinds{"pi", "count", "lambda", "table"};
constexpr std::array kFormats{"tsv", "csv", "json", "bfile"};
constexpr std::array kEngines{"sieve", "paper"};
constexpr std::array kStandings{"confirmed", "claimed"};
constexpr std::array kOrigins{"built-in", "added", "imported", "computed", "derived"};

void require(bool condition, const char* otherwise) {
  if (!condition) throw BadLedger(otherwise);
}

const char* name_of(auto value, const auto& names) { return names.at(static_cast<std::size_t>(value)); }

template <typename Enum>
Enum named(const std::string& name, const auto& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  require(found != names.end(), "the header has a word that this version does not know");
  return static_cast<Enum>(found - names.begin());
}

/// For a number that may lie beyond the sieve's range, as those of a value that was only looked up do.
u128 decode_height(std::string_view digits) { return decode_number(digits, combinatorial::kMaxX + 1); }

void encode(Interval interval, ledger::Interval& message) {
  message.set_begin(to_string(interval.begin));
  message.set_end(to_string(interval.end));
}

Interval decode(const ledger::Interval& message) {
  const Interval interval{decode_height(message.begin()), decode_height(message.end())};
  require(interval.begin <= interval.end, "an interval ends before it begins");
  return interval;
}

void encode(const SieveQuestion& question, ledger::Question& message) {
  message.set_kind(name_of(question.kind, kKinds));
  message.set_first(to_string(question.first));
  message.set_last(to_string(question.last));
  message.set_step(to_string(question.step));
  message.set_modulus(question.modulus);
  message.set_format(name_of(question.format, kFormats));
  message.set_engine(name_of(question.engine, kEngines));
  if (question.at_powers) message.set_at_powers(true);
}

SieveQuestion decode(const ledger::Question& message) {
  return {named<SieveQuestion::Kind>(message.kind(), kKinds),
          decode_height(message.first()),
          decode_height(message.last()),
          decode_number(message.step()),
          message.modulus(),
          named<TableFormat>(message.format(), kFormats),
          named<Engine>(message.engine(), kEngines),
          message.at_powers()};
}

void encode(const Checkpoint& checkpoint, ledger::Checkpoint& message) {
  message.set_x(to_string(checkpoint.x));
  message.set_pi(to_string(checkpoint.pi));
  message.set_standing(name_of(checkpoint.standing, kStandings));
  message.set_origin(name_of(checkpoint.origin, kOrigins));
  message.set_source(plain_text(checkpoint.source));
  if (checkpoint.job) message.set_derived_by(static_cast<std::uint32_t>(*checkpoint.job));
  if (checkpoint.base) message.set_derived_from(to_string(*checkpoint.base));
}

Checkpoint decode(const ledger::Checkpoint& message) {
  constexpr std::size_t kLongestSourceShown = 400;
  return {decode_height(message.x()),
          decode_height(message.pi()),
          named<Checkpoint::Origin>(message.origin(), kOrigins),
          named<Checkpoint::Standing>(message.standing(), kStandings),
          plain_text(message.source(), kLongestSourceShown),
          message.has_derived_by() ? std::optional(JobId{message.derived_by()}) : std::nullopt,
          message.has_derived_from() ? std::optional(decode_number(message.derived_from())) : std::nullopt};
}

/// `pi` is sieved between H and any other point; every other question has one range.
Work work_over(const SieveQuestion& question, Interval range) try {
  const u128 other_end = question.last + 1 == range.end ? range.begin : range.end;
  const u128 base = std::max<u128>(other_end, 1) - 1;
  validate_for_sieve(question, base);
  Work work = work_of(question, base);
  require(work.interval == range, "the range is not that of the question");
  return work;
} catch (const InputError& error) {
  throw BadLedger(std::string("the question has no answer: ") + error.what());
}

SieveStatement decode_sieve(const ledger::Header& header) {
  require(!header.has_asked(), "the header has fields of another version");
  SieveStatement statement{decode(header.question())};
  statement.work = work_over(statement.question, decode(header.range()));
  if (header.has_pi_before()) statement.pi_before = decode_height(header.pi_before());
  if (header.has_base()) statement.base = decode(header.base());
  statement.primes = decode_number(header.sum().primes());
  statement.lambda = decode_number(header.sum().lambda());
  statement.twins = decode_number(header.sum().twins());
  if (header.has_audit()) statement.audited = decode(header.audit().span());
  statement.audit_checkpoints = header.audit().checkpoints();
  statement.audit_points = header.audit().points();

  const Interval range = statement.work.interval;
  require(statement.pi_before || (statement.question.kind != SieveQuestion::Kind::pi && !statement.base),
          "it does not say how many primes lie below the range");
  require(!statement.base || statement.base->x + 1 == range.begin || statement.base->x + 1 == range.end,
          "the base checkpoint is at neither end of the range");
  require(
      !header.has_audit() || (range.begin <= statement.audited.begin && statement.audited.end <= range.end),
      "the audit lies outside the range");
  return statement;
}

JobStatement decode_job(const ledger::Header& header) {
  require(header.has_asked() && !header.has_question(), "the header has fields of another version");
  const ledger::Job& job = header.asked();
  return {job.kind(), job.details(), job.question(),
          job.has_answer() ? std::optional(job.answer()) : std::nullopt};
}

Statement decode(const ledger::Header& header) {
  Statement statement{JobId{header.job()}, decode_key(header.transport_key()),
                      decode_key(header.ledger_key())};
  if (header.version() == 1 || header.question().at_powers()) {
    statement.content = decode_sieve(header);
  } else {
    statement.content = decode_job(header);
  }
  return statement;
}

void encode(const JobStatement& statement, ledger::Header& header) {
  header.set_version(2);
  ledger::Job& job = *header.mutable_asked();
  job.set_kind(statement.kind);
  job.set_details(statement.details);
  job.set_question(statement.question);
  if (statement.answer) job.set_answer(*statement.answer);
}

void encode(const SieveStatement& statement, ledger::Header& header) {
  header.set_version(statement.question.at_powers ? 2 : 1);
  encode(statement.question, *header.mutable_question());
  encode(statement.work.interval, *header.mutable_range());
  if (statement.pi_before) header.set_pi_before(to_string(*statement.pi_before));
  if (statement.base) encode(*statement.base, *header.mutable_base());
  header.mutable_sum()->set_primes(to_string(statement.primes));
  header.mutable_sum()->set_lambda(to_string(statement.lambda));
  header.mutable_sum()->set_twins(to_string(statement.twins));
  if (!statement.audited.empty()) {
    encode(statement.audited, *header.mutable_audit()->mutable_span());
    header.mutable_audit()->set_checkpoints(statement.audit_checkpoints);
    header.mutable_audit()->set_points(statement.audit_points);
  }
}

bool parse_json(std::string_view text, ledger::Line& line, bool ignore_unknown_fields) {
  google::protobuf::util::JsonParseOptions options;
  options.ignore_unknown_fields = ignore_unknown_fields;
  return google::protobuf::util::JsonStringToMessage({text.data(), text.size()}, &line, options).ok();
}

std::string sealed_message(const Hash& body) { return std::string(kSealDomain).append(as_text(body)); }

std::string spelling_of(const Signature& seal) {
  return std::string(kSealStart) + to_hex(as_text(seal)) + "\"}\n";
}

}  // namespace

std::string to_line(const ledger::Line& line) { return to_json(line) + '\n'; }

ledger::Line parse_line(std::string_view text) {
  ledger::Line line;
  require(parse_json(text, line, false) && line.kind_case() != ledger::Line::KIND_NOT_SET,
          "it is no record of a ledger");
  return line;
}

std::string header_line(const Statement& statement) {
  ledger::Line line;
  ledger::Header& header = *line.mutable_header();
  header.set_job(static_cast<std::uint32_t>(statement.job));
  std::visit([&header](const auto& content) { encode(content, header); }, statement.content);
  header.set_transport_key(to_hex(as_text(statement.transport_key)));
  header.set_ledger_key(to_hex(as_text(statement.ledger_key)));
  return to_line(line);
}

Statement parse_header_line(std::string_view text) {
  ledger::Line line;
  require(parse_json(text, line, true) && line.header().version() > 0, "it is no header of a ledger");
  if (line.header().version() > kLedgerVersion) {
    throw BadLedger(fmt::format("it is from a newer primeherd (format {}; this one reads up to {}); upgrade",
                                line.header().version(), kLedgerVersion));
  }
  return decode(parse_line(text).header());
}

std::string seal_line(const Hash& body, const SigningKey& key) {
  return spelling_of(key.sign(sealed_message(body)));
}

bool is_seal_line(std::string_view text) { return text.starts_with(kSealStart); }

void check_seal_line(std::string_view text, const Hash& body, const PublicKey& key) {
  const std::string_view digits = text.substr(kSealStart.size(), 2 * sizeof(Signature));
  const auto seal = as_bytes<sizeof(Signature)>(from_hex(digits).value_or(""));
  require(seal && text == spelling_of(*seal), "the coordinator's signature is garbled");
  require(is_signed_by(key, sealed_message(body), *seal),
          "the coordinator's signature does not fit: the file has changed since it was signed");
}

PublicKey decode_key(const std::string& hex) {
  const auto key = as_bytes<sizeof(PublicKey)>(from_hex(hex).value_or(""));
  require(key.has_value(), "a key is not 64 hexadecimal digits");
  return *key;
}

}  // namespace primeherd
