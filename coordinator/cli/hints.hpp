#pragma once

#include <optional>
#include <string>

namespace primeherd {

/// What to type here, for a word that users of primesieve, primecount, PARI or Sage are used to.
std::optional<std::string> hint_for(const std::string& word);

}  // namespace primeherd
