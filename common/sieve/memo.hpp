#pragma once

#include <map>
#include <mutex>

namespace primeherd::sieve {

/// Remembers the values of a pure function, for all threads. Make it with `new` and never delete it: a
/// program may call the library from an exit handler, when statics and thread_locals are gone.
///
/// A thread that finds it in use computes the value itself. So none waits, not even in a child that was
/// forked while another thread held the lock.
template <typename Key>
class Memo {
 public:
  explicit Memo(std::size_t most_kept) : most_kept_(most_kept) {}

  template <typename Compute>
  double get(const Key& key, const Compute& compute) {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
      if (const auto found = kept_.find(key); found != kept_.end()) return found->second;
    }
    const double value = compute();
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
      if (kept_.size() == most_kept_) kept_.clear();
      kept_.emplace(key, value);
    }
    return value;
  }

 private:
  const std::size_t most_kept_;
  std::mutex mutex_;
  std::map<Key, double> kept_;
};

}  // namespace primeherd::sieve
