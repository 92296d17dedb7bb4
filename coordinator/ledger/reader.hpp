#pragma once

#include "coordinator/ledger/evidence.hpp"

namespace primeherd {

struct VerifiedLedger {
  Statement statement;
  Findings findings;
};

/// Checks a ledger as its bytes arrive, in pieces of any size. Memory grows with the machines, but not with
/// the tasks. Both calls throw BadLedger, with the line and the cause.
class LedgerReader {
 public:
  explicit LedgerReader(Evidence::OnTask on_task = nullptr) : on_task_(std::move(on_task)) {}

  void feed(std::string_view bytes);
  /// At the end of the file. Nothing is verified until this returns.
  VerifiedLedger finish();

 private:
  void take_line();
  [[noreturn]] void refuse(const std::string& cause) const;

  Evidence::OnTask on_task_;
  std::optional<Evidence> evidence_;
  Hasher body_;
  std::string line_;
  std::uint64_t line_number_ = 1;
  bool is_sealed_ = false;
};

}  // namespace primeherd
