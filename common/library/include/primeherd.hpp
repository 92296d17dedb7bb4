// libprimeherd for C++17 and later. It only wraps primeherd.h, which gives each call's range and contract.
#ifndef PRIMEHERD_HPP
#define PRIMEHERD_HPP

#include <primeherd.h>

#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace primeherd {
inline namespace v1 {

__extension__ using uint128 = unsigned __int128;

/// For printing, since streams do not take 128 bits.
inline std::string to_decimal(uint128 value) {
  std::string digits;
  do {
    digits.insert(digits.begin(), static_cast<char>('0' + value % 10));
    value /= 10;
  } while (value != 0);
  return digits;
}

/// A field that is left alone takes its default.
struct Options {
  unsigned threads = 0;
  std::uint64_t memory_bytes = 0;
  /// Gets the fraction that is done, on the calling thread. To cancel the call it returns false, or it
  /// throws, and the call then throws the same.
  std::function<bool(double)> progress = nullptr;
};

/// What a call throws when it fails or is cancelled.
class Error : public std::runtime_error {
 public:
  Error(primeherd_status status, const char* message) : std::runtime_error(message), status_(status) {}

  [[nodiscard]] primeherd_status status() const { return status_; }

 private:
  primeherd_status status_;
};

namespace detail {

inline primeherd_uint128 split(uint128 value) {
  return {static_cast<std::uint64_t>(value), static_cast<std::uint64_t>(value >> 64)};
}

inline uint128 join(primeherd_uint128 value) { return uint128{value.high} << 64 | value.low; }

/// The options and the error of a C call. It carries an exception of the progress function around the C code.
class Call {
 public:
  explicit Call(Options given) : progress_(std::move(given.progress)) {
    options = {sizeof options, given.threads, given.memory_bytes, progress_ ? report : nullptr, this};
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  void check(primeherd_status status) {
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    if (status != PRIMEHERD_OK) throw Error(status, error.message);
  }

  template <typename Function, typename... Arguments>
  uint128 answer(Function function, Arguments... arguments) {
    primeherd_uint128 result{};
    check(function(arguments..., &result, &options, &error));
    return join(result);
  }

  primeherd_options options{};
  primeherd_error error{};

 private:
  static int report(double fraction, void* context) {
    Call& call = *static_cast<Call*>(context);
    try {
      return call.progress_(fraction) ? 0 : 1;
    } catch (...) {
      call.thrown_ = std::current_exception();
      if (!call.thrown_) throw;  // no exception: the thread is being ended, and that must get through
      return 1;
    }
  }

  std::function<bool(double)> progress_;
  std::exception_ptr thrown_;
};

}  // namespace detail

/// The number of primes up to x.
inline uint128 pi(uint128 x, const Options& options = {}) {
  return detail::Call(options).answer(primeherd_pi, detail::split(x));
}

/// The nth prime. The first is 2.
inline uint128 nth(uint128 n, const Options& options = {}) {
  return detail::Call(options).answer(primeherd_nth, detail::split(n));
}

/// The number of primes from `first` to `last`.
inline uint128 count(uint128 first, uint128 last, const Options& options = {}) {
  return detail::Call(options).answer(primeherd_count, detail::split(first), detail::split(last));
}

/// The number of tuplets, such as "twins" or "0,2,6", whose smallest member is from `first` to `last`.
inline uint128 tuplets(const std::string& pattern, uint128 first, uint128 last, const Options& options = {}) {
  if (pattern.find('\0') != std::string::npos) throw Error(PRIMEHERD_INVALID, "the pattern holds a NUL");
  return detail::Call(options).answer(primeherd_tuplets, pattern.c_str(), detail::split(first),
                                      detail::split(last));
}

/// Primes in ascending order, for a `for` loop. It can be gone through once: a later loop starts at the prime
/// where an earlier one left off.
class Primes {
  struct State {
    explicit State(const Options& options) : call(options) {}
    ~State() { primeherd_primes_close(handle); }

    /// If this throws, the batch is left empty.
    void refill() {
      at = end = nullptr;
      primeherd_batch batch{};
      call.check(primeherd_primes_next(handle, &batch, &call.error));
      base = batch.base;
      at = batch.offsets;
      end = at + batch.count;
    }

    detail::Call call;
    primeherd_primes* handle = nullptr;
    primeherd_uint128 base{};
    const std::uint32_t* at = nullptr;
    const std::uint32_t* end = nullptr;
  };

 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = uint128;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = uint128;

    iterator() = default;

    uint128 operator*() const { return detail::join({base_.low + *at_, base_.high}); }
    iterator& operator++() {
      // The place is kept here too, where it can stay in a register.
      state_->at = ++at_;
      if (at_ == end_) *this = iterator(state_);
      return *this;
    }
    auto operator++(int) {
      struct Held {
        uint128 prime;
        uint128 operator*() const { return prime; }
      } const held{**this};
      ++*this;
      return held;
    }
    bool operator==(const iterator& other) const { return at_ == other.at_; }
    bool operator!=(const iterator& other) const { return at_ != other.at_; }

   private:
    friend Primes;
    explicit iterator(State* state) : state_(state) {
      if (state->at == state->end) state->refill();
      base_ = state->base;
      at_ = state->at == state->end ? nullptr : state->at;
      end_ = state->end;
    }

    State* state_ = nullptr;
    primeherd_uint128 base_{};
    /// Null at the end.
    const std::uint32_t* at_ = nullptr;
    const std::uint32_t* end_ = nullptr;
  };

  iterator begin() { return iterator(state_.get()); }
  iterator end() { return {}; }

 private:
  friend Primes primes(uint128 first, uint128 last, const Options& options);
  friend Primes iterate(uint128 start, const Options& options);

  Primes(uint128 first, const primeherd_uint128* last, const Options& options)
      : state_(std::make_unique<State>(options)) {
    detail::Call& call = state_->call;
    call.check(
        primeherd_primes_open(detail::split(first), last, &state_->handle, &call.options, &call.error));
  }

  std::unique_ptr<State> state_;
};

/// The primes from `first` to `last`.
inline Primes primes(uint128 first, uint128 last, const Options& options = {}) {
  const primeherd_uint128 bound = detail::split(last);
  return {first, &bound, options};
}

/// The primes from `start` on. Stepping past the last one below 10^24 throws.
inline Primes iterate(uint128 start, const Options& options = {}) { return {start, nullptr, options}; }

}  // namespace v1
}  // namespace primeherd

#endif
