#include "coordinator/cli/answer/held_table.hpp"

#include "common/system/listing.hpp"

namespace primeherd {

HeldTable::HeldTable(const Question& question, std::optional<u128> pi_at_first)
    : writer_(question, pi_at_first, [this](std::string_view text) { rows_.add(text); }) {}

void HeldTable::print() {
  writer_.finish();
  Listing output(how_far_table_got);
  rows_.replay([&output](std::string_view text) { output.write(text); });
}

}  // namespace primeherd
