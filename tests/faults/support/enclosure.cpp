#include "tests/faults/support/enclosure.hpp"

namespace primeherd::testing {
namespace {

/// `ip` and `nft` are not on an ordinary user's path.
Words shell(const std::string& script) { return {"sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin; " + script}; }

}  // namespace

Enclosure::Enclosure(const Enclosure* beside) {
  const Words unshare = beside != nullptr ? beside->launcher() + Words{"unshare"}
                                          : Words{"unshare", "--user", "--map-root-user"};
  holder_ = std::make_unique<Process>(unshare + Words{"--net", "--mount"} +
                                      shell("ip link set lo up; echo enclosed >&2; exec sleep 3600"));
  if (!holder_->says("enclosed")) obstacle_ = "private namespaces cannot be made here. " + holder_->err();
}

Words Enclosure::launcher() const {
  return {"nsenter", "--target", id(), "--user", "--net", "--mount", "--preserve-credentials"};
}

std::optional<std::string> Enclosure::attempt(const std::string& script) const {
  const Finished finished = Process(launcher() + shell(script)).wait();
  return finished.status == 0 ? std::nullopt : std::optional("`" + script + "` failed: " + finished.err);
}

void Enclosure::run(const std::string& script) const {
  if (const auto failure = attempt(script)) throw std::runtime_error(*failure);
}

}  // namespace primeherd::testing
