#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/protocol/token.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "common/tasks/sieve/sieve_task.hpp"
#include "proto/combinatorial.pb.h"
#include "proto/work.pb.h"
#include "tests/support/catch.hpp"

namespace primeherd::testing {
namespace {

Secret secret(const char* purpose) { return derive_secret(Secret{}, purpose); }

Claim claim_past_64_bits() {
  const Interval interval{power(10, 24) - 100, power(10, 24) + 1};
  Counts counts{{.lambda = 30, .twins = 1}, {1, 2, 1}};
  counts.tally.classes[31] = 3;
  return {secret("coordinator"),
          {JobId{7}, LeaseId{UINT64_MAX}, sieve_work(interval, Grid{interval.begin - 3, 200, 6})},
          std::make_shared<SieveOutput>(counts)};
}

TEST_CASE("addresses") {
  CHECK(parse_address("example.org:80") == Address{"example.org", 80});
  CHECK(parse_address("example.org") == Address{"example.org", kDefaultPort});
  CHECK(parse_address("[::1]:80") == Address{"::1", 80});
  CHECK(parse_address("::1") == Address{"::1", kDefaultPort});
  CHECK(parse_address(":80") == Address{"*", 80});
  CHECK(to_string(Address{"::1", 80}) == "[::1]:80");
  for (const char* bad : {"", "host:", "host:65536", "host:-1", "a b:1", "a;b:1", "tcp://host:1"}) {
    CHECK_THROWS_AS(parse_address(bad), InputError);
  }
}

TEST_CASE("a token is one shell-safe word, and any slip in it is refused") {
  const Token token{{"::1", 6161}, secret("coordinator"), secret("invite")};
  const std::string word = to_string(token);
  CHECK(std::all_of(word.begin(), word.end(),
                    [](char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; }));
  CHECK(parse_token(" " + word + "\r\n") == token);
  for (std::size_t i = 0; i < word.size(); ++i) {
    std::string mistyped = word;
    mistyped[i] = word[i] == 'A' ? 'B' : 'A';
    CHECK_THROWS_AS(parse_token(mistyped), InputError);
    CHECK_THROWS_AS(parse_token(word.substr(0, i)), InputError);
  }
}

TEST_CASE("a claim survives signing, and its signature covers every byte") {
  const Claim claim = claim_past_64_bits();
  const SigningKey key(secret("machine"));
  const SignedClaim evidence = sign_claim(claim, key);
  const Claim decoded = decode_claim(evidence.bytes);
  CHECK((decoded.coordinator == claim.coordinator && decoded.assignment.job == claim.assignment.job &&
         decoded.assignment.lease == claim.assignment.lease));
  CHECK((decoded.assignment.work == claim.assignment.work &&
         counts_of(*decoded.output) == counts_of(*claim.output)));
  CHECK(is_signed_by(key.public_key(), evidence.bytes, evidence.signature));
  CHECK_FALSE(is_signed_by(SigningKey(secret("other")).public_key(), evidence.bytes, evidence.signature));
  CHECK_FALSE(is_signed_by(key.public_key(), evidence.bytes + '\0', evidence.signature));
}

TEST_CASE("a result of the wrong form is malformed") {
  using Damage = void (*)(wire::Result&);
  static constexpr auto work = [](wire::Result& result) { return result.mutable_task()->mutable_work(); };
  const std::vector<Damage> damages{
      [](wire::Result& r) { r.Clear(); },
      [](wire::Result& r) { r.set_domain("primeherd ledger 1"); },
      [](wire::Result& r) { r.set_coordinator("short"); },
      [](wire::Result& r) { r.add_classes(0); },
      [](wire::Result& r) { work(r)->clear_kind(); },
      [](wire::Result& r) { work(r)->mutable_paper(); },
      [](wire::Result& r) { work(r)->mutable_interval()->set_end("1000000000000000000000002"); },
      [](wire::Result& r) { work(r)->mutable_interval()->set_end("5"); },
      [](wire::Result& r) { work(r)->mutable_interval()->set_begin("-1"); },
      [](wire::Result& r) { work(r)->mutable_sieve()->mutable_grid()->set_step("0"); },
      [](wire::Result& r) { work(r)->mutable_sieve()->mutable_grid()->set_modulus(4); },
  };
  const std::string good = sign_claim(claim_past_64_bits(), SigningKey(secret("machine"))).bytes;
  for (const Damage damage : damages) {
    wire::Result result;
    REQUIRE(result.ParseFromString(good));
    damage(result);
    CHECK_THROWS_AS(decode_claim(result.SerializeAsString()), Malformed);
  }
}

TEST_CASE("a term's result survives signing, and one whose task could not be computed is malformed") {
  using combinatorial::Term;
  const auto parameters = combinatorial::choose_parameters(combinatorial::kMaxX, std::uint64_t{1} << 40);
  const combinatorial::Sums sums{-static_cast<i128>(power(10, 35)),
                                 std::vector<i128>(16, -static_cast<i128>(power(10, 35))), UINT64_MAX, 1};
  const Claim claim{secret("coordinator"),
                    {JobId{7}, LeaseId{1}, {{1000, 2000}, std::make_shared<TermTask>(parameters, Term::kD)}},
                    std::make_shared<TermOutput>(sums)};
  const std::string good = sign_claim(claim, SigningKey(secret("machine"))).bytes;
  CHECK((decode_claim(good).assignment.work == claim.assignment.work &&
         sums_of(*decode_claim(good).output) == sums));

  using Damage = void (*)(wire::Work&, wire::Term&);
  const std::vector<Damage> damages{
      [](wire::Work& work, wire::Term&) { work.mutable_named()->set_name("sieve"); },
      [](wire::Work& work, wire::Term&) { work.mutable_named()->set_name("novelty"); },
      [](wire::Work& work, wire::Term&) { work.mutable_interval()->set_end(to_string(power(10, 25))); },
      [](wire::Work&, wire::Term& term) { term.set_term("e"); },
      [](wire::Work&, wire::Term& term) { term.set_y(0); },
      [](wire::Work&, wire::Term& term) { term.set_k(UINT32_MAX); },
      [](wire::Work&, wire::Term& term) { term.set_x(to_string(combinatorial::kMaxX + 1)); },
  };
  for (const Damage damage : damages) {
    wire::Result result;
    wire::Term term;
    REQUIRE(
        (result.ParseFromString(good) && term.ParseFromString(result.task().work().named().parameters())));
    wire::Work& work = *result.mutable_task()->mutable_work();
    damage(work, term);
    work.mutable_named()->set_parameters(term.SerializeAsString());
    CHECK_THROWS_AS(decode_claim(result.SerializeAsString()), Malformed);
  }
}

}  // namespace
}  // namespace primeherd::testing
