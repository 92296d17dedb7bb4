#include "worker/home.hpp"

#include <fmt/format.h>

#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

constexpr std::size_t kMaxSmallFile = 4096;

Secret load_seed(const Path& directory) {
  prepare_state_directory(directory);
  const Path file = directory / "key";
  if (!std::filesystem::exists(file)) {
    // Of several first starts at once, one writes the key and all read that one.
    write_file_durably(file, to_hex(as_text(random_secret())) + '\n', IfPresent::keep);
  }
  const std::string text = read_file(file, kMaxSmallFile).value_or("");
  if (const auto seed = as_bytes<sizeof(Secret)>(from_hex(trim(text)).value_or(""))) return *seed;
  throw std::runtime_error("the key in " + file.string() + " is damaged; remove the file to get a new one");
}

std::optional<Spooled> parse_spooled(const std::string& bytes, const PublicKey& key) try {
  wire::SignedResult message;
  if (!message.ParseFromString(bytes)) return std::nullopt;
  const SignedClaim claim = decode(message);
  if (!is_signed_by(key, claim.bytes, claim.signature)) return std::nullopt;
  return Spooled{decode_claim(claim.bytes).assignment.lease, claim};
} catch (const Malformed&) {
  return std::nullopt;
}

/// No file in the spool may keep the worker from starting. One is removed only if its bytes are known to be
/// bad: an error in reading it may pass, as on a network file system.
std::optional<Spooled> salvage(const Path& file, const PublicKey& key) {
  try {
    const auto bytes = read_file(file, kMaxMessageBytes);
    if (!bytes) return std::nullopt;  // another process has delivered it
    if (auto result = parse_spooled(*bytes, key)) return result;
  } catch (const InputError& too_large) {
    console::log_trouble(too_large.what());
  } catch (const std::runtime_error& error) {
    std::error_code unknown;
    const bool may_be_result = !std::filesystem::is_directory(std::filesystem::symlink_status(file, unknown));
    console::log_trouble(std::string(error.what()) +
                         (may_be_result ? "; it is kept, for the next start" : ""));
    if (may_be_result) return std::nullopt;
  }
  console::log_trouble("Removing the damaged result " + file.string());
  std::error_code ignored;
  std::filesystem::remove(file, ignored);
  return std::nullopt;
}

}  // namespace

Home::Home(Path directory) : directory_(std::move(directory)), key_(load_seed(directory_)) {}

std::optional<Token> Home::remembered_token() const { return read_token_file(directory_ / "token"); }

void Home::remember(const Token& token) const {
  const std::string text = to_string(token) + '\n';
  if (read_file(directory_ / "token", kMaxSmallFile) != text) write_file_durably(directory_ / "token", text);
}

void Home::open_spool(const std::string& name) {
  spool_ = directory_ / "spool" / name;
  prepare_state_directory(spool_);
}

Path Home::file_of(LeaseId lease) const {
  return spool_ / fmt::format("{:016x}.result", static_cast<std::uint64_t>(lease));
}

void Home::spool(const Spooled& result) const {
  wire::SignedResult message;
  encode(result.claim, message);
  write_file_durably(file_of(result.lease), message.SerializeAsString());
}

void Home::unspool(LeaseId lease) const {
  std::error_code ignored;  // a file that stays is only sent again
  std::filesystem::remove(file_of(lease), ignored);
}

std::vector<Spooled> Home::read_spool() const {
  std::vector<Spooled> results;
  std::error_code gone;  // another process may deliver a file at any moment
  for (const auto& entry : std::filesystem::directory_iterator(spool_)) {
    if (entry.path().extension() != ".result") {
      const auto stale = std::filesystem::file_time_type::clock::now() - std::chrono::hours(24);
      const auto written = entry.last_write_time(gone);
      if (!gone && written < stale) std::filesystem::remove(entry, gone);  // a crash's draft
    } else if (auto result = salvage(entry, key_.public_key())) {
      results.push_back(std::move(*result));
    }
  }
  return results;
}

}  // namespace primeherd
