#pragma once

#include "tests/support/site.hpp"

namespace primeherd::testing {

/// A pseudo-terminal of 80 by 24, with `primeherd` running in it.
class Terminal {
 public:
  /// `environment` holds NAME=value words.
  Terminal(const Site& site, const std::string& arguments, const Words& environment = {});

  [[nodiscard]] Process& process() { return *process_; }
  void type(std::string_view keys) const;
  void resize(unsigned short columns, unsigned short rows) const;

  /// All that has been written to it.
  const std::string& output();
  /// The rows of the latest whole frame, without control codes.
  Words frame();
  /// Waits for a frame with the text in it.
  [[nodiscard]] bool shows(std::string_view text);
  /// Whether its mode, its screen and its cursor are as the program found them.
  [[nodiscard]] bool is_as_found();

 private:
  [[nodiscard]] std::string mode() const;

  Descriptor master_;
  /// Held open, so that the terminal outlives the program.
  Descriptor slave_;
  std::string first_mode_;
  std::string output_;
  std::optional<Process> process_;
};

}  // namespace primeherd::testing
