#pragma once

#include "coordinator/jobs/replay.hpp"
#include "coordinator/ledger/evidence.hpp"

namespace primeherd {

/// Its report's notes and warnings say what is only the signer's word.
struct VerifiedLedger : Outcome {
  Statement statement;
  /// The range that the header states, if it states one.
  std::optional<Interval> range;
  std::uint64_t tasks = 0;
  std::uint64_t results = 0;
};

/// Checks a ledger as its bytes arrive, in pieces of any size. Memory grows with the machines, but not with
/// the tasks. Both calls throw BadLedger, with the line and the cause.
class LedgerReader {
 public:
  /// Gets each task once, in order, before the whole is known to be good.
  using OnTask = std::function<void(const SignedTask&)>;

  explicit LedgerReader(OnTask on_task = nullptr) : on_task_(std::move(on_task)) {}
  LedgerReader(const LedgerReader&) = delete;
  LedgerReader& operator=(const LedgerReader&) = delete;

  void feed(std::string_view bytes);
  /// At the end of the file. Nothing is verified until this returns.
  VerifiedLedger finish();
  /// From the header on, and so within `on_task`: as `AnsweringKind::lines`.
  [[nodiscard]] std::optional<Lines> lines(std::optional<TableFormat> format) const {
    return replay_->lines(format);
  }

 private:
  void take_header();
  void take_line();
  [[noreturn]] void refuse(const std::string& cause) const;

  OnTask on_task_;
  /// These three are there from the header on.
  Statement statement_;
  std::unique_ptr<Replay> replay_;
  std::optional<Evidence> evidence_;
  Hasher body_;
  std::string line_;
  std::uint64_t line_number_ = 1;
  bool is_sealed_ = false;
};

}  // namespace primeherd
