// Each use of floating point in a result, at the edge of the range in which it is exact.
#include <numeric>

#include "common/combinatorial/cost.hpp"
#include "common/combinatorial/tiles.hpp"
#include "tests/unit/combinatorial/reference.hpp"

namespace primeherd::test {
namespace {

using namespace combinatorial;

/// A ranked bitmap of the widest span that a run may have. It holds every number prime to 30, so that a point
/// that is off by one shows as often as it can.
class FullBitmap {
 public:
  FullBitmap() {
    std::fill_n(buffer_.at(0).bytes(), kBytes, 0xFF);
    active_kernels().rank(buffer_.at(0), kBytes);
    for (u32 offset = 1; offset < kByteSpan; ++offset) {
      in_byte_.at(offset) = in_byte_.at(offset - 1) + (std::gcd(offset, kByteSpan) == 1 ? 1 : 0);
    }
  }

  [[nodiscard]] Bitmap at(u64 low) const { return buffer_.at(low); }
  [[nodiscard]] i64 members_up_to(u128 offset) const {
    return static_cast<i64>(offset / kByteSpan * 8) +
           in_byte_.at(static_cast<std::size_t>(offset % kByteSpan));
  }

  /// Whether the kernel's sums for the leaves n / m equal that of integer division, both by their places and,
  /// within a segment, looked up at once. With `signs`, the entries are those of a rough table, and every
  /// third leaf is subtracted.
  [[nodiscard]] bool agrees(u128 n, const std::vector<u64>& members, u64 low, bool signs) const {
    combinatorial::Run run{n, nullptr, members.size(), members.front(), members.back()};
    if (signs) {
      run.minus_bit = std::bit_ceil(static_cast<u32>(run.last_m - run.least_m + 1));
      run.m_mask = run.minus_bit - 1;
    }
    std::vector<u32> entries;
    RunSum expected;
    for (const u64 m : members) {
      const bool minus = signs && entries.size() % 3 == 1;
      entries.push_back((static_cast<u32>(m) & run.m_mask) | (minus ? run.minus_bit : 0));
      expected.members += (minus ? -1 : 1) * members_up_to(n / m - low);
      expected.weight += minus ? -1 : 1;
    }
    entries.resize(entries.size() + kPaddingBytes / sizeof(u32));
    run.entries = entries.data();
    const Kernels& kernels = active_kernels();
    const auto is_right = [&](RunSum found) {
      return found.members == expected.members && found.weight == expected.weight;
    };
    const bool is_span = n / members.front() - low >= kMaxRunSpan;
    const Precision precision = is_span ? Precision::kDouble : precision_for(run.last_m, {});
    std::vector<Place> places(entries.size());
    kernels.locate(run, low, precision, places.data());
    return is_right(kernels.sum_by_rank({places.data(), run.count}, at(low))) &&
           (is_span || is_right(kernels.look_up(run, at(low), precision)));
  }

 private:
  static constexpr u64 kBytes = bitmap_bytes(kMaxWideSpan + kWordSpan);
  BitmapBuffer buffer_{kBytes};
  std::array<i64, kByteSpan> in_byte_{};
};

}  // namespace

TEST_CASE("vector division is exact where a quotient is an integer or just below one") {
  // Floats divide by an m below 2^31, and doubles by one up to 1e15, the square root of the largest x.
  const auto [least, most] =
      GENERATE(std::pair<u64, u64>{7, 1 << 24}, std::pair<u64, u64>{1 << 30, (1U << 31) - 1},
               std::pair<u64, u64>{(1U << 31) - 2, (1U << 31) + 2},
               std::pair<u64, u64>{1U << 31, 1'000'000'000'000'000});
  const u64 span = GENERATE(kMaxRunSpan, kMaxWideSpan);
  for_each_target([least = least, most = most, span] {
    Random random(5);
    const FullBitmap bitmap;
    for (int round = 0; round < 10'000; ++round) {
      const u64 m = log_uniform(random, least, most);
      const u64 highest = static_cast<u64>(std::min<u128>(kMaxX / m, u64{1} << 62));
      const u64 low = log_uniform(random, 0, highest) / kByteSpan * kByteSpan;
      // The error grows with the first point's offset, and with the distance from there to the hard point.
      const u64 offset =
          round % 2 == 0 ? span - 1 - log_uniform(random, 0, span - 1) : uniform(random, 0, span - 1);
      const u128 n = u128{m} * (low + offset) + (round % 4 < 2 ? 0 : m - 1);
      const u64 first = std::max(static_cast<u64>(n / (low + span)) + 1, m - std::min(m, u64{1} << 29));
      std::vector<u64> members{first, m};
      for (u64 more = uniform(random, 0, 20); more > 0; --more) members.push_back(uniform(random, first, m));
      std::ranges::sort(members);
      if (!bitmap.agrees(n, members, low, round % 3 == 0)) {
        FAIL("n = " << to_string(n) << ", m = " << m << ", low = " << low);
      }
    }
    SUCCEED();
  });
}

TEST_CASE("every offset of the widest run finds its word and its bit") {
  // The distance between points decides how they are looked up.
  const u64 distance = GENERATE(1U, 160U, 500U);
  for_each_target([&] {
    const FullBitmap bitmap;
    constexpr u64 kLow = 900'000'000;
    std::vector<u64> members(50);
    for (u64 block = kLow; block < kLow + kMaxRunSpan; block += members.size() * distance) {
      for (u64 least = block; least < block + distance; ++least) {
        // top² / (top + d) rounds down to top - d, while d² < top.
        const u64 top = least + (members.size() - 1) * distance;
        for (std::size_t i = 0; i < members.size(); ++i) members[i] = top + i * distance;
        if (!bitmap.agrees(u128{top} * top, members, kLow, false)) FAIL("offsets up to " << top - kLow);
      }
    }
    SUCCEED();
  });
}

TEST_CASE("long runs are exact at any distance between their points") {
  for_each_target([] {
    Random random(6);
    const FullBitmap bitmap;
    for (int round = 0; round < 200; ++round) {
      const u64 low = log_uniform(random, 1'000'000, 1'000'000'000'000) / kByteSpan * kByteSpan;
      const u64 first = log_uniform(random, low / 100, low * 10);
      const u128 n = u128{first} * (low + kMaxRunSpan) - 1;
      const u64 last = std::min(static_cast<u64>(n / low), first + (1 << 29));
      std::vector<u64> members{first};
      for (const u64 gap = log_uniform(random, 1, 300); members.size() < 5000;) {
        const u64 next = members.back() + log_uniform(random, 1, gap);
        if (next > last) break;
        members.push_back(next);
      }
      CAPTURE(n, first, low);
      REQUIRE(bitmap.agrees(n, members, low, round % 2 == 0));
    }
  });
}

TEST_CASE("tiles are exact where a quotient is an integer or just below one, at any distance from q0") {
  for_each_target([] {
    Random random(9);
    const FullBitmap bitmap;
    const Sizes sizes{.least_tiled_leaves = 0};
    for (int round = 0; round < 300; ++round) {
      // A fifth of a segment of this bitmap has as many members as a table of counts can hold.
      constexpr u64 kWidth = kSegmentSpan / 5;
      const u64 low = log_uniform(random, 10'000'000, 1'000'000'000'000'000) / kWordSpan * kWordSpan;
      const u64 least_q = log_uniform(random, low / 3000, std::min<u64>(low * 10, 1'000'000'000'000));
      std::vector<u64> qs{least_q};
      while (qs.size() < 3000) qs.push_back(qs.back() + uniform(random, 1, 40));
      std::vector<u32> entries(qs.begin(), qs.end());
      entries.resize(entries.size() + kPaddingBytes / sizeof(u32));

      Tiles tiles(sizes);
      tiles.start(bitmap.at(low), {low, low + kWidth}, entries.data());
      i128 expected = 0;
      for (std::size_t first = 0; first < 2000; first += uniform(random, 0, 12)) {
        const u128 n = u128{qs[first]} * (low + kWidth - 1 - uniform(random, 0, 1)) +
                       (first % 2 == 0 ? 0 : qs[first] - 1);
        std::size_t end = first;
        for (; end < first + 1000 && n / qs[end] >= low; ++end)
          expected += bitmap.members_up_to(n / qs[end] - low);
        tiles.add({n, &entries[first], end - first, qs[first], qs[end - 1]}, 1);
      }
      CAPTURE(low, least_q);
      REQUIRE(decimal(tiles.take()) == decimal(expected));
    }
  });
}

TEST_CASE("cube roots are exact beside cubes") {
  for (const u64 root : {u64{1}, u64{208'064}, u64{2'642'245}, u64{9'999'999'999}, (u64{1} << 40) - 1}) {
    CHECK(icbrt(power(root, 3) - 1) == root - 1);
    CHECK(icbrt(power(root, 3)) == root);
    CHECK(icbrt(power(root + 1, 3) - 1) == root);
  }
}

TEST_CASE("the rough table is exact at the largest m, and where a factor is y or just above", "[native]") {
  const Oracle oracle = sieved_oracle(32'000'000);
  constexpr u64 kLargestZ = 999'999'999'999'999;
  constexpr u64 kPrime = 999'999'999'989;
  for (const u64 y : {kPrime - 1, kPrime}) {
    const Parameters parameters{kMaxX, y, kLargestZ, 31'622'776, 8};
    Counter counter({.memory_bytes = least_memory_bytes(parameters, Term::kPhi0)});
    for (const u64 last : {kLargestZ, 997 * kPrime}) {
      const Task task{parameters, Term::kPhi0, Interval::closed(last - 200, last)};
      INFO(describe(task));
      CHECK(decimal(compute(counter, task).total) == decimal(plain_sum(task, oracle)));
    }
  }
}

}  // namespace primeherd::test
