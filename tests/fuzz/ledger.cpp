// Links: herd_ledger
#include "common/system/text.hpp"
#include "coordinator/ledger/format.hpp"
#include "coordinator/ledger/reader.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

void check(std::string_view text) try {
  u128 covered = 0;
  LedgerReader reader([&covered](const Statement& statement, const Work& work, const Counts&) {
    require(work.interval.begin == statement.work.interval.begin + covered, "tasks come in order");
    covered += work.interval.width();
  });
  reader.feed(text.substr(0, text.size() / 2));
  reader.feed(text.substr(text.size() / 2));
  const auto [statement, findings] = reader.finish();
  const Interval range = statement.work.interval;
  require(covered == range.width(), "the tasks cover the range");
  require(findings.replicated + findings.trusted + findings.unreplicated == covered, "the shares add up");
  require(primes_in(range, findings.total) == statement.primes, "the sum is that of the results");
  require(parse_header_line(header_line(statement)).work == statement.work, "a header reads back");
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
