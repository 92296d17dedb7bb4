#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/answer/outcome.hpp"
#include "coordinator/answer/table_writer.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/ledger/reader.hpp"
#include "coordinator/ledger/spot_check.hpp"

namespace primeherd {
namespace {

constexpr Seconds kLongRecomputation{10};

void read_to_end(int descriptor, const std::string& name, const TextSink& sink) {
  std::string buffer(1 << 16, '\0');
  while (const ssize_t count = read(descriptor, buffer.data(), buffer.size())) {
    if (count < 0) throw_errno("cannot read " + name);
    sink({buffer.data(), static_cast<std::size_t>(count)});
  }
}

Descriptor open_input(const std::string& path) {
  Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  if (path != "-" && std::filesystem::is_directory(path)) throw InputError(path + " is a directory");
  return file;
}

/// Keeps a table's rows in a nameless file until they may be printed.
class HeldTable {
 public:
  HeldTable(const Statement& statement, std::optional<TableFormat> format) {
    const char* directory = std::getenv("TMPDIR");
    name_ =
        std::string(directory != nullptr && *directory != '\0' ? directory : "/tmp") + "/primeherd-XXXXXX";
    file_ = Descriptor(mkostemp(name_.data(), O_CLOEXEC));
    check(file_ && unlink(name_.c_str()) == 0);
    Question question = statement.question;
    question.format = format.value_or(question.format);
    writer_.emplace(question, statement.pi_before,
                    [this](std::string_view text) { check(write_all(file_.get(), text)); });
  }
  HeldTable(const HeldTable&) = delete;
  HeldTable& operator=(const HeldTable&) = delete;

  void add(const Work& work, const Counts& counts) { writer_->add(work.interval, counts.cells); }

  void print() {
    writer_->finish();
    check(lseek(file_.get(), 0, SEEK_SET) == 0);
    read_to_end(file_.get(), name_, console::print);
  }

 private:
  void check(bool has_worked) const {
    if (!has_worked) throw_errno("cannot keep the rows in " + name_ + " (TMPDIR chooses the place)");
  }

  std::string name_;
  Descriptor file_;
  std::optional<TableWriter> writer_;
};

/// Exactly 0 or 1 only if it is so.
double share(u128 part, u128 whole) {
  return part == whole ? 1 : std::min(static_cast<double>(part) / static_cast<double>(whole), 0.999999999);
}

Outcome outcome_of(const VerifiedLedger& ledger) {
  const auto& [statement, findings] = ledger;
  Outcome outcome{statement.question, statement.job, statement.work.interval, findings.total};
  // Whatever the coordinator has confirmed, we have only its word for it.
  if (statement.pi_before) outcome.footing = {*statement.pi_before, statement.base, !findings.is_anchored};
  const u128 whole = outcome.range.width();
  if (whole == 0) return outcome;
  outcome.checked.set_audited_share(share(statement.audited.width(), whole));
  outcome.checked.set_audit_checkpoints(statement.audit_checkpoints);
  outcome.checked.set_audit_points(statement.audit_points);
  outcome.checked.set_verified_share(share(whole - findings.unverified, whole));
  outcome.checked.set_replicated_share(share(findings.replicated, whole));
  outcome.checked.set_trusted_share(share(findings.trusted, whole));
  outcome.checked.set_unreplicated_share(share(findings.unreplicated, whole));
  return outcome;
}

void describe_footing(const VerifiedLedger& ledger) {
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

void describe(const VerifiedLedger& ledger, const Outcome& outcome, std::size_t recomputed) {
  const auto& [statement, findings] = ledger;
  console::note(fmt::format("Verified `{}`, signed by {}.", to_string(statement.question),
                            fingerprint(statement.ledger_key)));
  if (findings.tasks > 0) {
    console::note(fmt::format("{} in {}, with {}; {} replicated; {} sieved again here.",
                              to_string(outcome.range), counted(findings.tasks, "task"),
                              counted(findings.results, "signed result"),
                              format_share(outcome.checked.replicated_share()), counted(recomputed, "task")));
  }
  describe_footing(ledger);
  if (!statement.audited.empty()) {
    console::note(fmt::format("The signer says that it audited {} of the range.",
                              format_share(outcome.checked.audited_share())));
  }
}

void recompute(SpotCheck& spot_check, const SieveOptions& options) {
  if (spot_check.size() == 0) return;
  const Seconds time = spot_check.cost() / options.threads;
  if (time > kLongRecomputation) {
    console::note(fmt::format("Sieving {} again, which takes about {}.", counted(spot_check.size(), "task"),
                              format_duration(time)));
  }
  Sieve sieve(options);
  spot_check.recompute(sieve, [&spot_check](std::size_t done) {
    console::show_progress(fmt::format("{} {} of {} sieved again",
                                       console::bar(share(done, spot_check.size()), 24), done,
                                       spot_check.size()));
  });
  console::show_progress("");
}

std::optional<TableFormat> format_of(const Context& context) {
  if (context.arguments.has("--format"))
    return static_cast<TableFormat>(context.arguments.choice("--format", {"tsv", "csv", "json"}));
  return context.json ? std::optional(TableFormat::json) : std::nullopt;
}

std::optional<std::string> signer_of(const Arguments& arguments) {
  const auto text = arguments.find("--signer");
  if (!text) return std::nullopt;
  const std::string bytes = from_hex(*text).value_or("");
  if (bytes.size() != 16) throw InputError("--signer is a fingerprint of 32 hexadecimal digits");
  return to_hex(bytes);
}

void verify(Context& context) try {
  const auto format = format_of(context);
  const auto expected_signer = signer_of(context.arguments);
  const u128 sample_size = parse_number(context.arguments.find("--recompute").value_or("0"));
  SpotCheck spot_check(static_cast<std::uint64_t>(std::min<u128>(sample_size, UINT64_MAX)), random_number);
  std::optional<HeldTable> table;
  LedgerReader reader([&](const Statement& statement, const Work& work, const Counts& counts) {
    spot_check.offer(work, counts);
    if (!work.grid) return;
    if (!table) table.emplace(statement, format);
    table->add(work, counts);
  });

  const std::string& path = context.arguments["FILE"];
  read_to_end(open_input(path).get(), path, [&reader](std::string_view bytes) { reader.feed(bytes); });
  const VerifiedLedger ledger = reader.finish();
  const std::string signer = fingerprint(ledger.statement.ledger_key);
  if (expected_signer.value_or(signer) != signer)
    throw BadLedger("it is signed by " + signer + ", not by " + *expected_signer);
  recompute(spot_check, context.sieve);

  const Outcome outcome = outcome_of(ledger);
  describe(ledger, outcome, spot_check.size());
  if (!ledger.statement.work.grid) return context.print(view_of(outcome), to_string(outcome.value()) + '\n');
  if (!table) table.emplace(ledger.statement, format);
  table->print();
} catch (const BadLedger& error) {
  const std::string& path = context.arguments["FILE"];
  throw BadLedger((path == "-" ? "the input" : path) + " does not verify: " + error.what());
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Check a ledger, with no state and no network, and print its answer",
          "primeherd verify job-1.ledger\nprimeherd verify job-1.ledger --recompute 10",
          {{"FILE", "", "What `export` wrote; - is standard input", Parameter::required},
           {"--recompute", "N", "Also sieve N random tasks again"},
           {"--signer", "FINGERPRINT", "Fail unless this coordinator signed it"},
           {"--format", "tsv|csv|json", "For a table; the default is what was submitted"}},
          with_context(verify)};
}

}  // namespace primeherd
