#pragma once

#include "common/tasks/work.hpp"

namespace primeherd {

/// Why the counts cannot be those of the work, or nothing if they might be. Every test is a theorem, so
/// right counts always pass.
std::optional<std::string> why_impossible(const Work& work, const Counts& counts);

}  // namespace primeherd
