#pragma once

#include <memory>

#include "tests/support/process.hpp"

namespace primeherd::testing {

/// A machine of the test's own: private network and mount namespaces, with only a loopback interface. What
/// is done in it needs no privilege and touches nothing outside.
class Enclosure {
 public:
  /// One that is made `beside` another can be joined to it by a cable.
  explicit Enclosure(const Enclosure* beside = nullptr);

  /// Why this system does not allow it, if so. Then nothing else may be called.
  [[nodiscard]] const std::optional<std::string>& obstacle() const { return obstacle_; }
  [[nodiscard]] std::string id() const { return std::to_string(holder_->id()); }
  /// Runs a command inside.
  [[nodiscard]] Words launcher() const;
  /// Runs a shell script inside. Returns what went wrong, if anything did.
  [[nodiscard]] std::optional<std::string> attempt(const std::string& script) const;
  /// The same, but throws.
  void run(const std::string& script) const;

 private:
  std::unique_ptr<Process> holder_;
  std::optional<std::string> obstacle_;
};

}  // namespace primeherd::testing
