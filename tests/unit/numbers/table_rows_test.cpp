#include "common/numbers/table_rows.hpp"

#include "tests/support/catch.hpp"

namespace primeherd {

TEST_CASE("a table's rows lie at even steps, or at the powers above its start") {
  CHECK(TableRows{7, 5}.x_of(0) == 12);
  CHECK(TableRows{7, 5}.x_of(2) == 22);
  CHECK(TableRows{0, 10, true}.x_of(0) == 1);
  CHECK(TableRows{99, 10, true}.x_of(0) == 100);
  CHECK(TableRows{100, 10, true}.x_of(0) == 1000);
  CHECK(TableRows{100, 10, true}.exponent_of(2) == 5);
  CHECK(TableRows{0, 2, true}.rows_in(Interval::closed(0, kMaxNumber)) == 81);
}

TEST_CASE("the rows of a table tile the integers from its start") {
  for (const u128 first : {0, 1, 8, 10}) {
    for (const TableRows rows : {TableRows{first, 1}, {first, 7}, {first, 2, true}, {first, 10, true}}) {
      u128 row = 0;
      for (u128 n = first; n < 130; ++n) {
        if (n > rows.x_of(row)) ++row;
        CAPTURE(first, rows.step, n);
        REQUIRE((rows.row_of(n) == row && rows.integers_of(row).contains(n) &&
                 !rows.integers_of(row + 1).contains(n)));
      }
    }
  }
}

}  // namespace primeherd
