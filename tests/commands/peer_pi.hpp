#pragma once

#include <primecount.hpp>
#include <string>

namespace primeherd::testing {

/// π(x) by libprimecount, in decimal. Its own overload for text is gone from version 8.
inline std::string peer_pi(const std::string& x) { return std::to_string(primecount::pi(std::stoll(x))); }

}  // namespace primeherd::testing
