// The ledgers in v2 are of these jobs. Verifying them pins the details, the tasks and their outputs.
//
//   tuplets triplets 2^64 -d 3e4 --list --task-size 2e4
//   tuplets twins 100 --step 40 --by largest --task-size 60 --format csv
//   gaps 100 200 --min 10 --task-size 60

#include "common/system/files.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {

TEST_CASE("stored ledgers of tuplets and gaps verify") {
  const auto answer_of = [](const std::string& name) {
    return Site()
        .run("verify - --recompute 9", read_file(Path(PRIMEHERD_SAMPLES) / "v2" / name, 1 << 20).value())
        .out;
  };
  CHECK(answer_of("tuplet-list.ledger") ==
        "18446744073709579487 18446744073709579489 18446744073709579493\n");
  CHECK(answer_of("tuplet-table.ledger") == "x,count\n40,5\n80,8\n100,8\n");
  CHECK(answer_of("gaps.ledger") == "14 2.9615 113\n10 2.0266 139\n10 1.9236 181\n12 2.2670 199\n");
}

}  // namespace primeherd::testing
