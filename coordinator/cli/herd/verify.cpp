#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/system/console.hpp"
#include "common/system/temporary.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/answer.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/ledger/reader.hpp"
#include "coordinator/ledger/spot_check.hpp"
#include "coordinator/runner/question.hpp"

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

/// Keeps the lines of a ledger's answer, if it has any, until the whole ledger is known to be good.
class HeldLines {
 public:
  explicit HeldLines(std::optional<Lines> lines) : lines_(std::move(lines)) {
    if (lines_) printer_ = lines_->printer([this](std::string_view text) { text_.add(text); });
  }
  HeldLines(const HeldLines&) = delete;
  HeldLines& operator=(const HeldLines&) = delete;

  void add(const SignedTask& task) {
    if (printer_ && task.lane == 0) printer_->add(task.work.interval, *task.output);
  }

  /// Only if there are lines.
  void print() {
    printer_->finish();
    Listing output(how_far_got(*lines_));
    text_.replay([&output](std::string_view text) { output.write(text); });
  }

 private:
  std::optional<Lines> lines_;
  HeldText text_;
  std::unique_ptr<LinePrinter> printer_;
};

/// On standard error: what the ledger proves, and what is only its signer's word.
void explain_ledger(const VerifiedLedger& ledger, std::size_t recomputed) {
  const JobReport& report = ledger.report;
  console::note(
      fmt::format("Verified `{}`, signed by {}.", report.question, fingerprint(ledger.statement.ledger_key)));
  if (ledger.tasks > 0) {
    console::note(fmt::format("{}{}, with {}; {} replicated; {} computed again here.",
                              ledger.range ? to_string(*ledger.range) + " in " : "",
                              counted(ledger.tasks, "task"), counted(ledger.results, "signed result"),
                              format_share(report.checks.replicated), counted(recomputed, "task")));
  }
  for (const std::string& warning : report.warnings) console::warn(warning);
  for (const std::string& note : report.notes) console::note(note);
  if (report.checks.audited > 0)
    console::note(
        fmt::format("The signer says that it audited {} of the range.", format_share(report.checks.audited)));
}

void verify(Invocation& context) try {
  const auto format = format_of(context);
  const auto expected_signer = signer_of(context.arguments);
  const u128 sample_size = parse_number(context.arguments.find("--recompute").value_or("0"));
  SpotCheck spot_check(static_cast<std::uint64_t>(std::min<u128>(sample_size, UINT64_MAX)), random_number);
  std::optional<HeldLines> lines;
  LedgerReader reader([&](const SignedTask& task) {
    spot_check.offer(task.work, *task.output);
    if (!lines) lines.emplace(reader.lines(format));
    lines->add(task);
  });

  const std::string& path = context.arguments["FILE"];
  read_to_end(open_input(path).get(), path, [&reader](std::string_view bytes) { reader.feed(bytes); });
  const VerifiedLedger ledger = reader.finish();
  const std::string signer = fingerprint(ledger.statement.ledger_key);
  if (expected_signer.value_or(signer) != signer)
    throw BadLedger("it is signed by " + signer + ", not by " + *expected_signer);
  recompute(spot_check, context.sieve);

  explain_ledger(ledger, spot_check.size());
  if (!ledger.report.has_lines) return print_answer(context, ledger);
  if (!lines) lines.emplace(reader.lines(format));  // a table of no integers has no task
  lines->print();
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
          with_invocation(verify)};
}

}  // namespace primeherd
