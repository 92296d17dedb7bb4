// The names of primeherd.h. They put the caller's settings aside, check pointers, and turn exceptions into a
// status and a message.
#include <cxxabi.h>
#include <primeherd.h>

#include <new>

#include "common/library/counts.hpp"
#include "common/library/prime_iterator.hpp"
#include "common/numbers/characters.hpp"
#include "common/numbers/input_error.hpp"

struct primeherd_primes : primeherd::library::PrimeIterator {
  using PrimeIterator::PrimeIterator;
};

namespace primeherd::library {
namespace {

u128 joined(primeherd_uint128 value) { return u128{value.high} << 64 | value.low; }

primeherd_uint128 halves(u128 value) {
  return {static_cast<std::uint64_t>(value), static_cast<std::uint64_t>(value >> 64)};
}

void require(const void* pointer, const char* name) {
  if (pointer == nullptr) throw InputError(std::string(name) + " is NULL");
}

/// A message may quote the caller's bytes, so what is not plain text becomes a question mark.
primeherd_status fail(primeherd_status status, std::string_view message, primeherd_error* error) {
  if (error == nullptr) return status;
  std::size_t length = 0;
  while (!message.empty()) {
    const Character next = first_character(message);
    const std::string_view shown = is_plain(next.code) ? message.substr(0, next.bytes) : "?";
    if (length + shown.size() >= sizeof error->message) break;
    length += shown.copy(error->message + length, shown.size());
    message.remove_prefix(next.bytes);
  }
  error->message[length] = '\0';
  return status;
}

template <typename Body>
primeherd_status guarded(primeherd_error* error, const Body& body) try {
  CallerState caller;
  body(caller);
  return PRIMEHERD_OK;
} catch (const InputError& refusal) {
  return fail(PRIMEHERD_INVALID, refusal.what(), error);
} catch (const Cancelled&) {
  return fail(PRIMEHERD_CANCELLED, "the progress function cancelled the call", error);
} catch (const std::bad_alloc&) {
  return fail(PRIMEHERD_NO_MEMORY, "the system has no more memory; set a smaller budget", error);
} catch (const std::exception& failure) {
  return fail(PRIMEHERD_FAILED, failure.what(), error);
#ifdef __GLIBCXX__
} catch (const abi::__forced_unwind&) {
  throw;  // not an error: this is how the system ends a thread, and it must get through
#endif
} catch (...) {
  return fail(PRIMEHERD_FAILED, "the progress function threw an exception", error);
}

template <typename Question>
primeherd_status answer(primeherd_uint128* result, const primeherd_options* options, primeherd_error* error,
                        const Question& question) {
  return guarded(error, [&](CallerState& caller) {
    require(result, "the pointer for the result");
    Call call(options);
    call.serve(caller);
    *result = halves(question(call));
  });
}

}  // namespace
}  // namespace primeherd::library

using namespace primeherd::library;

const char* primeherd_version() { return PRIMEHERD_VERSION; }

primeherd_status primeherd_pi(primeherd_uint128 x, primeherd_uint128* count, const primeherd_options* options,
                              primeherd_error* error) {
  return answer(count, options, error, [&](Call& call) { return pi(joined(x), call); });
}

primeherd_status primeherd_nth(primeherd_uint128 n, primeherd_uint128* prime,
                               const primeherd_options* options, primeherd_error* error) {
  return answer(prime, options, error, [&](Call& call) { return nth(joined(n), call); });
}

primeherd_status primeherd_count(primeherd_uint128 first, primeherd_uint128 last, primeherd_uint128* count,
                                 const primeherd_options* options, primeherd_error* error) {
  return answer(count, options, error, [&](Call& call) {
    return count_primes(checked_interval(joined(first), joined(last)), call);
  });
}

primeherd_status primeherd_tuplets(const char* pattern, primeherd_uint128 first, primeherd_uint128 last,
                                   primeherd_uint128* count, const primeherd_options* options,
                                   primeherd_error* error) {
  return answer(count, options, error, [&](Call& call) {
    require(pattern, "the pattern");
    return count_tuplets(pattern, checked_interval(joined(first), joined(last)), call);
  });
}

primeherd_status primeherd_primes_open(primeherd_uint128 first, const primeherd_uint128* last,
                                       primeherd_primes** primes, const primeherd_options* options,
                                       primeherd_error* error) {
  return guarded(error, [&](CallerState& /*caller*/) {
    require(primes, "the pointer for the iterator");
    *primes = new primeherd_primes(joined(first),
                                   last != nullptr ? std::optional(joined(*last)) : std::nullopt, options);
  });
}

primeherd_status primeherd_primes_next(primeherd_primes* primes, primeherd_batch* batch,
                                       primeherd_error* error) {
  return guarded(error, [&](CallerState& caller) {
    require(primes, "the iterator");
    require(batch, "the pointer for the batch");
    const auto [base, offsets] = primes->next(caller);
    *batch = {halves(base), offsets.data(), offsets.size()};
  });
}

void primeherd_primes_close(primeherd_primes* primes) { delete primes; }
