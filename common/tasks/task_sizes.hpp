#pragma once
// How long a task usually is. The scheduler cuts tasks so, and estimates of a whole job assume it.

namespace primeherd {

/// On the worker that computes it, unless its start-up needs a longer one.
inline constexpr double kUsualTaskSeconds = 30;

/// A kernel's speed falls off slowly below its efficient width: by a few percent at a quarter of it, and by
/// ten or twenty at a sixteenth. The first will do for any task, the second for a first or a last one.
inline constexpr unsigned kUsualPart = 4;
inline constexpr unsigned kLeastPart = 16;

}  // namespace primeherd
