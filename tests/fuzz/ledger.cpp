// Links: herd_ledger
#include "common/system/text.hpp"
#include "coordinator/ledger/format.hpp"
#include "coordinator/ledger/reader.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

void check(std::string_view text) try {
  std::optional<SignedTask> last;
  LedgerReader reader([&last](const SignedTask& task) {
    require(!last || last->lane < task.lane ||
                (last->lane == task.lane && last->work.interval.end == task.work.interval.begin),
            "tasks come in order");
    last = task;
  });
  reader.feed(text.substr(0, text.size() / 2));
  reader.feed(text.substr(text.size() / 2));
  const VerifiedLedger ledger = reader.finish();
  require(!last || ledger.report.checks.settled() > 0.999, "the shares add up");
  if (const auto* stated = std::get_if<SieveStatement>(&ledger.statement.content))
    require(!ledger.values.has_primes() || ledger.values.primes() == to_string(stated->primes),
            "the sum is that of the results");
  const std::string header = header_line(ledger.statement);
  require(header_line(parse_header_line(header)) == header, "a header reads back");
} catch (const BadLedger& error) {
  require(error.what() == plain_text(error.what(), 1000), "a refusal is one short line of plain text");
}

/// As if the coordinator had written the changed text. Chance would never get past its signature.
std::string signed_again(std::string text) {
  static const SigningKey key(Secret{1});
  constexpr std::string_view kField = "\"ledger_key\":\"";
  const std::string digits = to_hex(as_text(key.public_key()));
  if (const auto at = text.find(kField); at != text.npos)
    text.replace(at + kField.size(), digits.size(), digits);
  text.resize(std::min(text.rfind("{\"seal\""), text.size()));
  return text + seal_line(hash_of(text), key);
}

}  // namespace
}  // namespace primeherd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  primeherd::check({data, size});
  primeherd::check(primeherd::signed_again({data, size}));
  return 0;
}
