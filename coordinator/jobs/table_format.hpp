#pragma once

namespace primeherd {

/// How an answer of many lines is printed. The numbers are stored. `bfile` is the form of the OEIS, and only
/// for tuplets at powers.
enum class TableFormat { tsv = 0, csv = 1, json = 2, bfile = 3 };

}  // namespace primeherd
