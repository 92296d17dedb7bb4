#include <fmt/format.h>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "common/protocol/json.hpp"
#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/text.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/jobs/registry/questions/questions.hpp"
#include "coordinator/runner/stored_values.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {
namespace {

/// Prints the header, then a line for each checkpoint that `line_of` gives one; under --json, an array.
void print_all(Invocation& context, const std::string& header,
               const std::function<std::optional<std::string>(const Checkpoint&)>& line_of) {
  constexpr std::size_t kPage = 4096;
  context.read_only();
  const Checkpoints known = context.checkpoints();
  Listing output([](std::string_view last_line) -> std::string {
    if (last_line == "]") return "The list is whole.";
    const std::string x = first_number_in(last_line);
    return x.empty() ? "Stopped before the first checkpoint." : "Stopped after the checkpoint at " + x + ".";
  });
  std::string text = context.json ? "[" : header;
  const char* separator = "\n";
  for (auto page = known.from(1, kPage); !page.empty(); page = known.from(page.back().x + 1, kPage)) {
    for (const Checkpoint& checkpoint : page) {
      const auto line = line_of(checkpoint);
      if (line) text.append(std::exchange(separator, context.json ? ",\n" : "\n")).append(*line);
    }
    output.write(std::exchange(text, ""));
  }
  output.write(context.json ? "\n]\n" : "\n");
}

void list(Invocation& context) {
  const auto row = [](const std::string& x, const std::string& pi, const std::string& standing,
                      const std::string& source) {
    return fmt::format("{:<25} {:<23} {:<9} {}", x, pi, standing, source);
  };
  print_all(context, row("x", "pi", "standing", "source"), [&](const Checkpoint& checkpoint) {
    if (context.json) return to_json(view_of(checkpoint));
    const std::string checks = checks_in_words(checkpoint);
    return row(to_string(checkpoint.x), to_string(checkpoint.pi), to_string(checkpoint.standing),
               provenance(checkpoint) + (checks.empty() ? "" : "; " + checks));
  });
}

void export_all(Invocation& context) {
  print_all(context, "x\tpi", [&context](const Checkpoint& checkpoint) -> std::optional<std::string> {
    if (!checkpoint.is_usable()) return std::nullopt;
    const std::string x = to_string(checkpoint.x);
    const std::string pi = to_string(checkpoint.pi);
    return context.json ? fmt::format(R"({{"x":"{}","pi":"{}"}})", x, pi) : fmt::format("{}\t{}", x, pi);
  });
}

view::Change change_of(std::uint64_t count) {
  view::Change change;
  change.set_count(static_cast<double>(count));
  return change;
}

u128 read_height(const Invocation& context, const char* name) {
  return parse_number(context.arguments[name], combinatorial::kMaxX);
}

void add(Invocation& context) {
  const u128 x = read_height(context, "X");
  const bool is_new = store_checkpoint(context, {x, read_height(context, "PI"), Checkpoint::Origin::added});
  context.report(
      (is_new ? "Added " : "Already known: ") + to_string(context.checkpoints().find(x).value()) + ".",
      change_of(is_new ? 1 : 0));
}

void compute_one(Invocation& context) {
  const u128 x = read_height(context, "X");
  auto checkpoint = context.checkpoints().usable_at(x);
  const bool is_settled =
      checkpoint && checkpoint->solid && checkpoint->origin != Checkpoint::Origin::derived;
  if (!is_settled) checkpoint = count_and_store(context, x);
  console::note((is_settled ? "Already known: " : "Stored ") + to_string(*checkpoint) + ".");
  if (checks_of(*checkpoint)) console::note(ancestry_in_words(context.checkpoints(), *checkpoint));
  if (is_settled) {
    console::note(context.with_state("For a second opinion, `primeherd pi " + to_short_string(x) +
                                     " --double-check` counts it and compares."));
  }
  context.print(view_of(*checkpoint), to_string(checkpoint->pi) + '\n');
}

void import_file(Invocation& context) {
  const std::string& file = context.arguments["FILE"];
  const std::string source = file == "-" ? "standard input" : Path(file).filename().string();
  const ImportOptions options{.base = context.arguments.number("--base", 2), .limit = combinatorial::kMaxX};
  std::string bytes = read_import_file(file);
  try {
    const ImportedTable table = read_table(std::move(bytes), options);
    if (table.rows.empty() && table.beyond_range == 0) console::warn(source + " holds no row to import.");
    control::Request request;
    control::AddCheckpoints& message = *request.mutable_add_checkpoints();
    message.set_origin(static_cast<std::uint32_t>(Checkpoint::Origin::imported));
    message.set_source(source);
    for (const TableRow& row : table.rows) {
      message.add_x(to_string(row.x));
      message.add_pi(to_string(row.pi));
      message.add_line(row.line);
    }
    const std::uint64_t added = context.control().call(std::move(request)).count();
    view::Change change = change_of(added);
    change.set_known(static_cast<double>(table.rows.size() - added));
    change.set_skipped(static_cast<double>(table.beyond_range));
    context.report(fmt::format("Added {} as claimed; {} known already; {} skipped as beyond {}.",
                               counted(added, "checkpoint"), table.rows.size() - added, table.beyond_range,
                               to_short_string(options.limit)),
                   change);
  } catch (const InputError& error) {
    throw InputError(source + ": " + error.what() + ". Nothing was imported.");
  }
}

void remove_one(Invocation& context) {
  const u128 x = read_height(context, "X");
  control::Request request;
  request.set_remove_checkpoint(to_string(x));
  const std::uint64_t count = context.control().call(request).count();
  context.report(
      "Removed π(" + to_short_string(x) + ")" +
          (count > 1 ? ", and withdrew " + counted(count - 1, "checkpoint") + " derived from it." : "."),
      change_of(count));
}

Command subcommand(const std::string& name, const std::string& summary, const std::string& example,
                   std::vector<Parameter> parameters, void (*body)(Invocation&)) {
  return {name, summary, "primeherd checkpoint " + name + example, std::move(parameters),
          with_invocation(body)};
}

}  // namespace

Command checkpoint_command() {
  const Parameter x{"X", "", "Where π is known", Parameter::required};
  return {.name = "checkpoint",
          .summary = "Manage the known values of π(x) that runs start from",
          .example = "primeherd checkpoint compute 3e15\nprimeherd checkpoint list",
          .subcommands = {
              subcommand("list", "Show each, with its standing and its source", "", {}, list),
              subcommand("add", "Add one, as claimed", " 2e12 73301896139",
                         {x, {"PI", "", "The number of primes up to X", Parameter::required}}, add),
              subcommand("compute", "Count one combinatorially, store it and print it", " 3e15", {x},
                         compute_one),
              subcommand("import", "Add a whole table, as claimed, or nothing", " pi.csv",
                         {{"FILE", "", "Text, CSV, TSV or JSON, gzipped or not; - is standard input",
                           Parameter::required},
                          {"--base", "B", "The first column is an exponent of B, as in OEIS b-files"}},
                         import_file),
              subcommand("export", "Print all as x<TAB>pi rows", " > pi.tsv", {}, export_all),
              subcommand("remove", "Remove one, and all that were derived from it", " 2e12", {x}, remove_one),
          }};
}

}  // namespace primeherd
