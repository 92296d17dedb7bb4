// The tree of counts over D's sieve, which suits leaves that are too many to scan for and too few to rank
// for.

constexpr u32 kMostTreeLeaves = HWY_TARGET == HWY_AVX3_DL ? 512 : 2048;

constexpr u32 kPageWords = Tree::kPageBytes / 8;

void plant(const Strikes& sieve) {
  const u8* const bytes = sieve.segment.bytes();
  const Tree tree = sieve.tree;
  const std::size_t groups = sieve.bytes / Tree::kGroupBytes;
  u32 in_page = 0;
  for (std::size_t group = 0; group < groups; ++group) {
    if (group % Tree::kFan == 0) in_page = 0;
    tree.in_page[group] = static_cast<u16>(in_page);
    u32 in_group = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Tree::kFan; ++i) {
      tree.in_group[group * Tree::kFan + i] = static_cast<u16>(in_group);
      in_group += static_cast<u32>(hwy::PopCount(load_u64(bytes + group * Tree::kGroupBytes + i * 8)));
    }
    in_page += in_group;
    tree.pages[group / Tree::kFan] = in_page;
  }
}

/// Row i has a one for each later count of the same group or page.
alignas(64) constexpr auto kLaterCounts = [] {
  std::array<std::array<u16, Tree::kFan>, Tree::kFan> rows{};
  for (u32 row = 0; row < Tree::kFan; ++row) std::fill(rows[row].begin() + row + 1, rows[row].end(), 1);
  return rows;
}();

/// Takes one from the counts after the given one, among its kFan.
HWY_INLINE void lower_later(u16* counts, std::size_t index) {
  const hn::CappedTag<u16, Tree::kFan> tag;
  u16* const own = counts + index / Tree::kFan * Tree::kFan;
  const u16* const ones = kLaterCounts[index % Tree::kFan].data();
  for (std::size_t i = 0; i < Tree::kFan; i += hn::Lanes(tag))
    hn::Store(hn::Sub(hn::Load(tag, own + i), hn::Load(tag, ones + i)), tag, own + i);
}

/// Takes in the strikes that each cleared one bit of these bytes.
HWY_INLINE void prune(const Tree& tree, const u32* struck_bytes, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t byte = struck_bytes[i];
    lower_later(tree.in_group, byte / 8);
    lower_later(tree.in_page, byte / Tree::kGroupBytes);
    --tree.pages[byte / Tree::kPageBytes];
  }
}

RunSum sum_by_tree(std::span<const Place> places, const Strikes& sieve) {
  const Tree tree = sieve.tree;
  const auto in_page = [tree](std::size_t word) {
    return u32{tree.in_page[word / Tree::kFan]} + tree.in_group[word];
  };
  const std::size_t last_page = long_word_of(places.front()) / kPageWords;

  // Many leaves share the running totals of the pages.
  if (places.size() * 2 * kLanes > last_page) {
    std::array<u32, kSpanSegments * kSegmentBytes / Tree::kPageBytes> passed;
    u32 running = 0;
    for (std::size_t page = 0; page <= last_page; ++page) {
      passed[page] = running;
      running += tree.pages[page];
    }
    return sum_places(places, sieve.segment.bytes(),
                      [&](std::size_t word) { return passed[word / kPageWords] + in_page(word); });
  }

  // A few in a wide span go up through the pages a vector at a time.
  RunSum sum;
  Ints running = hn::Zero(IntTag());
  std::size_t passed = 0;
  for (std::size_t i = places.size(); i-- > 0;) {
    const std::size_t word = long_word_of(places[i]);
    const std::size_t page = word / kPageWords;
    for (; passed + kLanes <= page; passed += kLanes)
      running = hn::Add(running, load_ints(tree.pages + passed));
    const Ints rest = hn::IfThenElseZero(hn::FirstN(IntTag(), page - passed), load_ints(tree.pages + passed));
    const i64 members = i64{hn::GetLane(hn::SumOfLanes(IntTag(), hn::Add(running, rest)))} + in_page(word) +
                        members_in_long_word(sieve.segment.bytes(), places[i]);
    const i64 sign = static_cast<i32>(places[i]) >> 31 | 1;
    sum.members += sign * members;
    sum.weight += sign;
  }
  return sum;
}
