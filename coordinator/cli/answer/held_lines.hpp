#pragma once

#include "common/system/listing.hpp"
#include "common/system/temporary.hpp"
#include "coordinator/cli/answer/line_printer.hpp"

namespace primeherd {

/// Keeps the lines of a job's answer, if it has any, until they may be printed.
class HeldLines {
 public:
  HeldLines(const Order& order, std::optional<TableFormat> format)
      : printer_(LinePrinter::of(order, format, [this](std::string_view text) { text_.add(text); })) {}
  HeldLines(const HeldLines&) = delete;
  HeldLines& operator=(const HeldLines&) = delete;

  void add(Interval interval, const Output& output) {
    if (printer_) printer_->add(interval, output);
  }

  /// Only for a job that has lines.
  void print() {
    printer_->finish();
    Listing output(how_far_lines_got);
    text_.replay([&output](std::string_view text) { output.write(text); });
  }

 private:
  HeldText text_;
  std::unique_ptr<LinePrinter> printer_;
};

}  // namespace primeherd
