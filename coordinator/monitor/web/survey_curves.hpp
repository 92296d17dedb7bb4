#pragma once
// The plots of tuplet and gap jobs, from a bounded number of their tasks.

#include "coordinator/scheduler/records.hpp"
#include "proto/page.pb.h"

namespace primeherd {

/// The count so far beside its prediction, along the settled part of the range.
view::Curves tuplet_curves(const Records& records, const Job& job);

/// The largest gap so far along the settled part of the range, and the sizes of the gaps in some tasks of it.
view::Curves gap_curves(const Records& records, const Job& job);

}  // namespace primeherd
