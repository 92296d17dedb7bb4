#pragma once

#include <google/protobuf/struct.pb.h>

#include "tests/support/site.hpp"

namespace primeherd::testing {

/// False, after a report of the skip, if this system has no Chromium.
bool has_browser();

/// One tab of headless Chromium, driven through its DevTools pipe. It can reach no host but 127.0.0.1.
class Browser {
 public:
  explicit Browser(const std::string& url);
  ~Browser();

  /// The value of a JavaScript expression, as a string. Throws if the expression does.
  std::string evaluate(const std::string& expression);
  /// The text of the first element that matches; empty if none does.
  std::string text_of(const std::string& selector);
  int count_of(const std::string& selector);
  void imitate_phone_in_the_dark();

  /// Uncaught exceptions and violations of the page's policy, so far.
  [[nodiscard]] const Words& complaints() const { return complaints_; }

 private:
  /// `parameters` is JSON. Returns the result.
  google::protobuf::Struct call(const std::string& method, const std::string& parameters = "{}");
  std::string next_message();

  Scratch scratch_;
  Descriptor commands_;
  Descriptor replies_;
  std::optional<Process> process_;
  std::string unread_;
  std::string session_;
  int last_id_ = 0;
  Words complaints_;
};

}  // namespace primeherd::testing
