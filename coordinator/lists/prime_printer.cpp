#include "coordinator/lists/prime_printer.hpp"

#include <cstring>

namespace primeherd {
namespace {

constexpr std::uint32_t kBlock = 10'000;
constexpr std::size_t kBufferBytes = 1 << 16;

constexpr auto kFourDigits = [] {
  std::array<std::array<char, 4>, kBlock> table{};
  for (std::uint32_t n = 0; n < kBlock; ++n) {
    for (std::uint32_t rest = n, place = 4; place-- > 0; rest /= 10)
      table[n][place] = static_cast<char>('0' + rest % 10);
  }
  return table;
}();

}  // namespace

PrimePrinter::PrimePrinter(std::string_view before, std::string_view after, TextSink sink)
    : before_(before), after_(after), sink_(std::move(sink)), buffer_(kBufferBytes + kMostLineBytes) {}

void PrimePrinter::start_block(u128 prime) {
  block_ = prime - prime % kBlock;
  const std::string line = before_ + to_string(prime) + after_;
  line.copy(line_.data(), line_.size());
  line_size_ = line.size();
  digits_at_ = line_size_ - after_.size() - 4;
}

void PrimePrinter::add(u128 base, std::span<const std::uint32_t> offsets) {
  for (const std::uint32_t offset : offsets) {
    const u128 prime = base + offset;
    const bool is_short = prime < kBlock;  // it has no leading digits to share
    if (is_short || prime - block_ >= kBlock) start_block(prime);
    char* const out = buffer_.data() + used_;
    std::memcpy(out, line_.data(), kMostLineBytes);
    if (!is_short)
      std::memcpy(out + digits_at_, kFourDigits[static_cast<std::size_t>(prime - block_)].data(), 4);
    used_ += line_size_;
    if (used_ >= kBufferBytes) flush();
  }
}

void PrimePrinter::flush() { sink_({buffer_.data(), std::exchange(used_, 0)}); }

}  // namespace primeherd
