#pragma once

#include <algorithm>
#include <string>

#include "common/numbers/integer.hpp"
#include "common/system/text.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// Exactly 0 or 1 only if it is so.
inline double share_of(u128 part, u128 whole) {
  return part == whole ? 1 : std::min(static_cast<double>(part) / static_cast<double>(whole), 0.999999999);
}

/// What an audit has compared the counts with: "2 checkpoints and 1 value from libprimecount".
inline std::string audit_basis(const view::Checking& checked) {
  std::string text =
      checked.audit_checkpoints() > 0 ? counted(checked.audit_checkpoints(), "checkpoint") : "";
  if (checked.audit_points() > 0)
    text += (text.empty() ? "" : " and ") + counted(checked.audit_points(), "value") + " from libprimecount";
  return text.empty() ? "π(1) = 0" : text;
}

}  // namespace primeherd
