#include <algorithm>

#include "coordinator/checkpoints/checkpoints.hpp"

namespace primeherd {
namespace {

// clang-format off
/// π(10^n) from n = 1: The On-Line Encyclopedia of Integer Sequences, A006880.
constexpr std::array kAtPowersOfTen{
    "4", "25", "168", "1229", "9592", "78498", "664579", "5761455", "50847534", "455052511", "4118054813",
    "37607912018", "346065536839", "3204941750802", "29844570422669", "279238341033925", "2623557157654233",
    "24739954287740860", "234057667276344607", "2220819602560918840", "21127269486018731928",
    "201467286689315906290", "1925320391606803968923", "18435599767349200867866"};

/// π(2^n) from n = 1: the same, A007053.
constexpr std::array kAtPowersOfTwo{
    "1", "2", "4", "6", "11", "18", "31", "54", "97", "172", "309", "564", "1028", "1900", "3512", "6542",
    "12251", "23000", "43390", "82025", "155611", "295947", "564163", "1077871", "2063689", "3957809",
    "7603553", "14630843", "28192750", "54400028", "105097565", "203280221", "393615806", "762939111",
    "1480206279", "2874398515", "5586502348", "10866266172", "21151907950", "41203088796", "80316571436",
    "156661034233", "305761713237", "597116381732", "1166746786182", "2280998753949", "4461632979717",
    "8731188863470", "17094432576778", "33483379603407", "65612899915304", "128625503610475",
    "252252704148404", "494890204904784", "971269945245201", "1906879381028850", "3745011184713964",
    "7357400267843990", "14458792895301660", "28423094496953330", "55890484045084135", "109932807585469973",
    "216289611853439384", "425656284035217743", "837903145466607212", "1649819700464785589",
    "3249254387052557215", "6400771597544937806", "12611864618760352880", "24855455363362685793",
    "48995571600129458363", "96601075195075186855", "190499823401327905601", "375744164937699609596",
    "741263521140740113483", "1462626667154509638735", "2886507381056867953916", "5697549648954257752872",
    "11248065615133675809379"};
// clang-format on

Checkpoint cited(u128 x, u128 pi, const char* source) {
  return {x, pi, Checkpoint::Origin::built_in, Checkpoint::Standing::confirmed, source, {}, {}, true};
}

std::vector<Checkpoint> sorted_list() {
  std::vector<Checkpoint> list{cited(0, 0, "by definition")};
  for (unsigned n = 1; n <= kAtPowersOfTen.size(); ++n) {
    list.push_back(cited(power(10, n), from_decimal(kAtPowersOfTen[n - 1]).value(), "OEIS A006880"));
  }
  for (unsigned n = 1; n <= kAtPowersOfTwo.size(); ++n) {
    list.push_back(cited(power(2, n), from_decimal(kAtPowersOfTwo[n - 1]).value(), "OEIS A007053"));
  }
  std::sort(list.begin(), list.end(), [](const Checkpoint& a, const Checkpoint& b) { return a.x < b.x; });
  return list;
}

}  // namespace

const std::vector<Checkpoint>& built_in_checkpoints() {
  static const std::vector<Checkpoint> list = sorted_list();
  return list;
}

}  // namespace primeherd
