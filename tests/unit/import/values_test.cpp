#include <primesieve.hpp>
#include <random>

#include "tests/unit/import/outcome.hpp"

namespace primeherd {
namespace {

TEST_CASE("x is read in every notation") {
  for (const char* x : {"1000000000",
                        "1,000,000,000",
                        "1.000.000.000",
                        "1 000 000 000",
                        "1'000'000'000",
                        "1_000_000_000",
                        "1,00,00,00,000",
                        "1000000000.0",
                        "1.000.000.000,00",
                        "1e9",
                        "1E+09",
                        "1,00E+09",
                        "1.000e9",
                        "1d09",
                        "1000D06",
                        "10^9",
                        "10**9",
                        "10⁹",
                        "$10^{9}$",
                        "1 × 10⁹",
                        "100x10^7",
                        "1953125b9",
                        "1953125*2^9",
                        "10^9+7-7",
                        "'1000000000",
                        "=\"1000000000\"",
                        "+1000000000",
                        "10⁹[3]"}) {
    check_reads(fmt::format("x;pi\n{};50847534\n", x), "1e9=50847534");
  }
  check_reads("1b40 41203088796\n", "2^40=41203088796");
}

TEST_CASE("a count is read if every digit is written") {
  for (const char* pi :
       {"50847534.00", "50.847.534", "5.0847534E+07", "5,0847534e7", "5.084753400000000000e+07"}) {
    check_reads(fmt::format("1e9;{}\n", pi), "1e9=50847534");
  }
  check_reads("1e20 2220819602560918840\n", "1e20=2220819602560918840");
}

TEST_CASE("the bound decides whether a mark before three zeros groups digits") {
  check_reads("1.000;168\n10.000;1.229\n", "1000=168 10000=1229");
  check_reads("10.000;4.000\n100.000;25.000\n", "10=4 100=25");
  check_reads("100,000\t9,592\n", "100000=9592");
}

TEST_CASE("what is not a whole number is refused") {
  for (const char* pi : {"78498.5", "-78498", "~78498", "≈78498", "78498...", "7.84985e4"}) {
    check_refuses(fmt::format("x;pi\n1e6;{}\n", pi), 2, "not an exact whole number");
  }
  for (const char* pi : {"7,84,98", "784 98", "78498?", "78498e", "78k", "80000-1502", "0x132a2"}) {
    check_refuses(fmt::format("x;pi\n1e6;{}\n", pi), 2, "not a number");
  }
  check_refuses("x;pi\n1e6;78\x1b[2J\n", 2, "'78?[2J'");
}

TEST_CASE("rounding is refused, though it stays within the bound") {
  for (const char* pi : {"5.08475E+07", "5,08475E+07", "5.08475×10⁷", "508475d2"}) {
    check_refuses(fmt::format("x;pi\n1e9;{}\n", pi), 2, "rounded");
  }
  check_refuses("1e9 50847500\n1e10 455053000\n", 1, "6 significant digits");
  check_refuses("1e9 50847500\n1e10 455052500\n", 1, "multiple of 10^2");
  check_refuses("1e9 50847534\n1e12 37607900000\n", 2, "5 zeros");
  check_refuses("1e9 50847534\n1e18 24739954287740900\n", 2, "15 significant digits");
  check_refuses("1e22 201467286689315913728\n", 1, "floating-point");
  check_refuses("1e20 2.220819602560918784e+18\n", 1, "rounded");
  check_refuses("1e19 234057667276344600.0\n", 1, "rounded");
}

TEST_CASE("a rounded x is refused") {
  check_refuses("x,pi\n1.09951E+12,41203088796\n", 2, "x = '1.09951E+12' may be rounded");
  check_refuses("x,pi\n4503599627370500,128625503610475\n", 2, "x = 4503599627370500 seems rounded");
  check_reads("1000000000000010 29844570422669\n", "1e15+10=29844570422669");
}

TEST_CASE("the round counts at the 10^n-th primes are not taken for rounding") {
  check_reads("1000000 15485863\n1000000000 22801763489\n", "15485863=1000000 22801763489=1000000000");
}

TEST_CASE("values outside the bound are refused with the likely cause") {
  check_refuses("x,pi\n100,26\n", 2, "pi(100) is 25");
  check_refuses("x,pi\n1e8,440312\n", 2, "Schoenfeld");
  check_refuses("1e6 78498\n1e9 508475", 2, "Schoenfeld");
  check_refuses("x\tpi\n109\t50,847,534\n1011\t4,118,054,813\n", 2, "write 10^9");
  check_refuses("220 82025\n", 1, "write 2^20");
  check_refuses("1e6 " + std::string(60, '7'), 1, "Schoenfeld");
}

TEST_CASE("rows are sorted and merged, and must agree with each other") {
  const char* shuffled = "1e9 50847534\n1e6 78498\n1000000000 50847534\n";
  check_reads(shuffled);
  CHECK(read_table(shuffled, {}).rows.at(1).line == 1);
  check_refuses("1e9 50847534\n1e6 78498\n1e9 50847535\n", 3, "conflicts with pi(1e9) = 50847534 on line 1");
  check_refuses("1e9 50847534\n1000000100 50847533\n", 2, "out of order");
  check_refuses("1e9 50847534\n1000000002 50847536\n", 2, "more primes than fit");
  check_refuses("1e9 50847534\n1000010000 50850534\n", 2, "more primes than fit");
}

TEST_CASE("rows beyond 1e24 are counted and skipped") {
  check_reads("1e24 18435599767349200867866\n1000000000000000000000001 1\n1b90 1\n10^400 1\n1e25 ?\n" +
                  std::string(39, '9') + " 1\n",
              "1e24=18435599767349200867866 +5");
  check_reads("1e25 176846309399143769411680\n", "+1");
}

TEST_CASE("the caller sets the limit") {
  const ImportOptions large{.limit = power(10, 30)};
  // The counts are those of OEIS A006880.
  const std::string rows = "1e25=176846309399143769411680 1e29=1520698109714272166094258063";
  check_reads("10²⁵ 176846309399143769411680\n1e29 1520698109714272166094258063\n1e30+1 1\n2^200 1\n",
              rows + " +2", large);
  check_reads("0 0\n25 176846309399143769411680\n29 1520698109714272166094258063\n31 1\n",
              "1=0 " + rows + " +1", {10, large.limit});
  check_refuses("1e30 1520698109714272166094258063\n", 1, "pi(1e30) lies between 146923988977", large);
  check_refuses("1e29 1520698109714270000000000000\n", 1, "rounded", large);
  check_refuses("1029 1520698109714272166094258063\n", 1, "write 10^29", large);
}

TEST_CASE("true tables pass every check") {
  std::mt19937_64 random(1);
  for (const std::uint64_t step : {1, 2, 7, 1000, 9973}) {
    for (const int rows : {3, 20, 3000}) {
      std::uint64_t x = rows == 3000 ? 0 : random() % 100'000'000;
      std::uint64_t pi = primesieve::count_primes(0, x);
      primesieve::iterator primes(x + 1);
      std::uint64_t next_prime = primes.next_prime();
      std::string text = "x\tpi\n";
      for (int row = 0; row < rows; ++row) {
        for (x += step; next_prime <= x; next_prime = primes.next_prime()) ++pi;
        text += fmt::format("{}\t{}\n", x, pi);
      }
      const ImportedTable table = read_table(text, {});
      REQUIRE(table.rows.size() == static_cast<std::size_t>(rows));
      CHECK(table.rows.back().x == x);
      CHECK(table.rows.back().pi == pi);
    }
  }
}

}  // namespace
}  // namespace primeherd
