#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/answer/held_lines.hpp"
#include "coordinator/cli/answer/held_table.hpp"
#include "coordinator/cli/answer/ledger_outcome.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/context.hpp"
#include "coordinator/cli/questions.hpp"
#include "coordinator/ledger/spot_check.hpp"

namespace primeherd {
namespace {

constexpr Seconds kLongRecomputation{10};

Descriptor open_input(const std::string& path) {
  Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  if (path != "-" && std::filesystem::is_directory(path)) throw InputError(path + " is a directory");
  return file;
}

void recompute(SpotCheck& spot_check, const SieveOptions& options) {
  if (spot_check.size() == 0) return;
  const Seconds time = spot_check.cost() / options.threads;
  if (time > kLongRecomputation) {
    console::note(fmt::format("Computing {} again, which takes about {}.", counted(spot_check.size(), "task"),
                              format_duration(time)));
  }
  Kernels kernels(options);
  spot_check.recompute(kernels, [&spot_check](std::size_t done) {
    console::show_progress(fmt::format("{} {} of {} computed again",
                                       console::bar(share_of(done, spot_check.size()), 24), done,
                                       spot_check.size()));
  });
  console::show_progress("");
}

std::optional<std::string> signer_of(const Arguments& arguments) {
  const auto text = arguments.find("--signer");
  if (!text) return std::nullopt;
  const std::string bytes = from_hex(*text).value_or("");
  if (bytes.size() != 16) throw InputError("--signer is a fingerprint of 32 hexadecimal digits");
  return to_hex(bytes);
}

/// Null unless the ledger is that of a table.
const SieveStatement* table_in(const Statement& statement) {
  const auto* sieved = std::get_if<SieveStatement>(&statement.content);
  return sieved != nullptr && sieved->question.kind == Question::Kind::table ? sieved : nullptr;
}

void verify(Context& context) try {
  const auto format = format_of(context);
  const auto expected_signer = signer_of(context.arguments);
  const u128 sample_size = parse_number(context.arguments.find("--recompute").value_or("0"));
  SpotCheck spot_check(static_cast<std::uint64_t>(std::min<u128>(sample_size, UINT64_MAX)), random_number);
  std::optional<HeldTable> table;
  const auto table_of = [&](const SieveStatement& statement) -> HeldTable& {
    if (table) return *table;
    return table.emplace(in_format(statement.question, format.value_or(statement.question.format)),
                         statement.pi_before);
  };
  std::optional<HeldLines> lines;
  LedgerReader reader([&](const Statement& statement, const SignedTask& task) {
    spot_check.offer(task.work, *task.output);
    if (const auto* asked = table_in(statement)) table_of(*asked).add(task.work, counts_of(*task.output));
    if (const auto* job = std::get_if<JobStatement>(&statement.content)) {
      if (!lines) lines.emplace(Order{.kind = job->kind, .details = job->details}, format);
      lines->add(task.work.interval, *task.output);
    }
  });

  const std::string& path = context.arguments["FILE"];
  read_to_end(open_input(path).get(), path, [&reader](std::string_view bytes) { reader.feed(bytes); });
  const VerifiedLedger ledger = reader.finish();
  const std::string signer = fingerprint(ledger.statement.ledger_key);
  if (expected_signer.value_or(signer) != signer)
    throw BadLedger("it is signed by " + signer + ", not by " + *expected_signer);
  recompute(spot_check, context.sieve);

  explain(ledger, spot_check.size());
  if (const auto* asked = table_in(ledger.statement)) return table_of(*asked).print();
  if (ledger.report.has_lines) return lines.value().print();
  const Outcome outcome = outcome_of(ledger);
  context.print(view_of(outcome), to_string(outcome.value()) + '\n');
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
           {"--recompute", "N", "Also compute N random tasks again"},
           {"--signer", "FINGERPRINT", "Fail unless this coordinator signed it"},
           {"--format", "tsv|csv|json|bfile", "For a table; the default is what was submitted"}},
          with_context(verify)};
}

}  // namespace primeherd
