#pragma once

#include "common/protocol/codec.hpp"
#include "common/protocol/token.hpp"
#include "common/tasks/sieve/sieve_task.hpp"
#include "common/transport/channel.hpp"
#include "proto/work.pb.h"

namespace primeherd::testing {

/// The claim of a sieve task, with other counts.
inline Claim with_counts(Claim claim, const std::function<void(Counts&)>& change) {
  Counts counts = counts_of(*claim.output);
  change(counts);
  claim.output = std::make_shared<SieveOutput>(std::move(counts));
  return claim;
}

/// One prime more, in a way that no check at receipt can see.
inline void add_a_prime(Counts& counts) {
  --counts.tally.lambda;
  ++counts.tally.classes[0];
}

/// Speaks the real protocol to a real coordinator, and says whatever a test tells it to. Like a worker of
/// format version 1, it names no kinds of task.
class Puppet {
 public:
  explicit Puppet(const Token& token, const std::string& host = "puppet");

  const SigningKey key{random_secret()};

  /// With its version, id and sender filled in.
  wire::Request request();
  /// The reply, or why there was none.
  Channel::Arrival send(const std::string& bytes);
  /// Throws if there is no reply.
  wire::Reply call(const wire::Request& message);

  std::optional<Assignment> ask();
  /// The right answer, to tamper with or not.
  Claim compute(const Assignment& assignment);
  wire::Reply report(const SignedClaim& claim);
  wire::Reply report(const Claim& claim) { return report(sign_claim(claim, key)); }

 private:
  PublicKey coordinator_;
  wire::Sender sender_;
  Channel channel_;
  Kernels kernels_{SieveOptions{}};
  std::uint64_t last_id_ = 0;
};

}  // namespace primeherd::testing
