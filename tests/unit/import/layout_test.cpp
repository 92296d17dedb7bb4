#include "tests/unit/import/outcome.hpp"

namespace primeherd {
namespace {

TEST_CASE("the delimiter is found") {
  for (const char* gap : {"\t", ",", ", ", ";", " ; ", "|", ": ", " ", "     ", " \t", "\t\t", " -> "}) {
    check_reads(fmt::format("1000000{0}78498\n1000000000{0}50847534\n", gap));
    check_reads(fmt::format("X{0}PI(X)\n1000000{0}78498\n1000000000{0}50847534", gap));
  }
  check_reads("1000000\t\t78498\n1000000000\t50847534\n");
  check_reads("x\t\tpi\n1000000\t78498\n1000000000\t50847534\n");
  check_reads("sep=;\nx;pi\n1e6;78498\n1e9;50847534\n");
  check_reads("| **x** | $\\pi(x)$ |\n|---|--:|\n| 1e6 | 78,498 |\n| 1e9 | 50,847,534 |\n");
}

TEST_CASE("commas and spaces that group digits are not delimiters") {
  check_reads("1,000,000 78,498\n1,000,000,000 50,847,534\n");
  check_reads("1 000 000,78 498\n1 000 000 000,50 847 534\n");
  check_reads("1 000 000\t78 498\n1 000 000 000\t50 847 534\n");
  check_reads("    1 000 000       78 498\n1 000 000 000   50 847 534\n");
  check_reads("\"1,000,000\",\"78,498\"\n\"1,000,000,000\",\"50,847,534\"\n");
  check_reads("x   pi   id\n68 719 476 736   2 874 398 515   1\n", "2^36=2874398515");
  check_reads("366,123,364 7,962,158,056\n", "7962158056=366123364");
  check_refuses("x,pi\n10,4\n100,25\n1,000,168\n", 4, "ambiguous");
  check_refuses("1 000 000 78 498\n", 1, "");
}

TEST_CASE("titles, comments, rules and closing notes are passed over") {
  check_reads(
      "Primes up to 1e9, counted in 2024\n\n   x   pi(x)\n---- ----\n1e6 78498\n...\n1e9 50847534\n(2 "
      "rows)\n");
  check_reads(
      "Report,,\nExported,2024-03-01,\n,,\nx,pi,\n1e6,78498,\n,,\n1e9,50847534,\nSource: a sieve,,\n");
  check_reads("{x, pi(x)}\n1e6 78498\n1e9 50847534\n");
  check_reads("Prime counts 2024\n1e6 78498 12.7\n1e9 50847534 19.7\n");
  check_reads("# 10 4\n1e6 78498 # checked twice\n% 100 25\n// note\n1e9 50847534\n");
  check_reads("x,pi\n(limit),(count)\n1e6,78498\n1e9,50847534\nTotal,50926032\n");
  check_reads("Counts\nx,pi\n1e6,78498\n\fCounts\nX,Pi\n1e9,50847534\n");
  std::string preface;
  for (int i = 0; i < 3000; ++i) preface += "# words\n";
  check_reads(preface + "# x guess pi\n1e6 78500 78498\n1e9 50847500 50847534\n");
}

TEST_CASE("a damaged row is refused wherever it stands") {
  check_refuses("1e6,\n1e9,50847534\n", 1, "empty");
  check_refuses("x,pi\n1e6,n/a\n1e9,50847534\n", 2, "'n/a'");
  check_refuses("x,pi\n1e6,n/a\n(ditto),\n1e9,50847534\n", 2, "'n/a'");
  check_refuses("x\tpi\nabout 1e6\t78498\n1e9\t50847534\n", 2, "'about 1e6'");
  check_refuses("1e6,n/a,pending\n1e9,50847534\n", 1, "'n/a'");
  check_refuses("l000000 78498\n1e9 50847534\n", 1, "not a number");
  check_refuses("1e6 78498\nle9 50847534\n", 2, "not a number");
  check_refuses("1e6 78498\n1e9\n", 2, "empty");
  check_refuses("x,pi\n1e6,78498\n#####,50847534\n", 3, "'#####'");
  check_refuses("x,pi\n1e6,78498\n#REF!,50847534\n", 3, "'#REF!'");
  check_refuses("x,pi\n1e6,78498\n,50847534\n", 3, "x cell is empty");
}

TEST_CASE("quoted cells may hold delimiters and line breaks, but not rows") {
  const char* text = "note,x,pi\n\"a, \"\"b\"\"\r\nc\",1e6,78498\n5\" disk,1e9,50847534\n";
  check_reads(text);
  CHECK(read_table(text, {}).rows.at(1).line == 4);
  check_reads("x,pi,note\n1e6,78498,\"\n1e9,50847534,\"\n");
  check_reads("x,pi,note\n1e6,78498,\"open\n1e9,50847534,\n");
  check_reads("x,pi,note\n1e6,78498,\"steps:\n1. sieve\"\n1e9,50847534\n");
}

TEST_CASE("named columns are taken wherever they are") {
  check_reads("li,PrimePi[x],id,X\n78628,78498,1,1e6\n50849235,50847534,2,1e9\n");
  check_reads("n\tx\tπ(x)\tπ(x) − x/ln x\n6\t10⁶\t78,498\t6,116\n9\t10⁹\t50,847,534\t2,592,592\n");
  check_reads("# x li(x) pi(x)\n1e6 78628 78498\n1e9 50849235 50847534\n");
  check_reads("x,pi,note\n1e6,78498\n1e9,50847534,checked\n");
  check_reads("x  li(x) rounded  number of primes\n1e6  78628  78498\n1e9  50849235  50847534\n");
  check_refuses("x,pi\n78498,1e6\n", 2, "rounded");
  check_refuses("x,pi\n78498,1000000\n", 2, "swapped");
  check_refuses("x,pi,x,pi\n10,4,100,25\n", 1, "ambiguous");
}

TEST_CASE("the bound finds the columns that have no known name") {
  check_reads("78498 1e6\n50847534 1e9\n");
  check_reads("Nr;Anzahl;Grenze\n1;78498;1e6\n2;50847534;1e9\n");
  check_reads("1e6 78627.549... 78498\n1e9 50849234.957... 50847534\n");
  check_reads("\"x\" \"pi\"\n\"1\" 1e+06 78498\n\"2\" 1e+09 50847534\n");
  check_reads("x pi(x) li(x) - pi(x) x / pi(x)\n1e6 78498 130 12.739\n1e9 50847534 1701 19.667\n");
  check_reads("10 6 4\n100 30 25\n1e6 78628 78498\n1e7 664918 664579\n1e9 50849235 50847534\n",
              "10=4 100=25 1e6=78498 1e7=664579 1e9=50847534");
}

TEST_CASE("a column that the bound cannot tell from pi is never taken for it") {
  check_refuses("1e6 78628 78498\n1e9 50849235 50847534\n", 1, "ambiguous");
  check_refuses("1e6 78628 78498\n1e7 664918 66479\n1e9 50849235 50847534\n", 1, "ambiguous");
  check_refuses("1e15,2.98446E+13,29844571475288\n", 1, "ambiguous");
  check_refuses("from,to,pi\n1e9,1000000100,50847541\n", 1, "ambiguous");
  check_refuses("Values of pi(x)\n1e9 50847534 50849235\n", 1, "ambiguous");
  for (const char* name : {"li(x)", "Li", "R(x)", "estimate", "pi(x)-1", "odd primes", "round(li(x))"}) {
    check_refuses(fmt::format("x,{}\n1e9,50847533\n", name), 1, "pi(x)");
  }
  check_refuses("# Values of li(x), to the nearest integer\n1e9 50849235\n", 2, "li(x)");
  check_refuses("x pi(x) li(x)\n1e9 50849235\n", 2, "missing");
  check_refuses("x pi(x) R(x)\n1e9 50847455\n", 2, "missing");
  check_refuses("x pi(x) li(x)\n1e6 78498 78628\n1e9       50849235\n", 3, "which is missing");
  check_refuses("x\tpi\tli\n1e6\t78498\t78628\n1e9\t\t50849235\n", 3, "empty");
  check_refuses("x,pi\n1e6,78498\n\nx,li\n1e9,50849235\n", 4, "another table");
  check_refuses("# x pi\n1e6 78498\n# x li(x)\n1e9 50849235\n", 3, "another table");
}

TEST_CASE("a count of the primes below x is pi(x) unless x is prime") {
  check_reads("x,primes below x\n1e6,78498\n1e9,50847534\n");
  check_refuses("x,primes < x\n1000003,78498\n", 2, "below x");
  check_reads("x,primes ≤ x\n1000003,78499\n", "1000003=78499");
}

TEST_CASE("exponents need a base, from the option or the header") {
  const char* powers_of_two = "# a b-file\n0 0\n1 1\n2 2\n3 4\n4 6\n20 82025\n";
  check_reads(powers_of_two, "1=0 2=1 4=2 8=4 16=6 2^20=82025", {2});
  check_refuses(powers_of_two, 3, "--base");
  check_refuses(powers_of_two, 3, "right --base", {10});
  check_refuses("9 50847534\n", 1, "--base");
  check_reads("n,pi(10^n)\n6,78498\n9,50847534\n");
  check_reads("n,10^n,pi(10^n)\n6,1000000,78498\n9,1000000000,50847534\n");
  check_reads("6 78498\n9 50847534\n25 176846309399143769411680\n400 1\n", kRows + std::string(" +2"), {10});
  check_refuses("1e6 78498\n", 1, "leave out --base", {10});
  CHECK(outcome("1 0\n", {1}) == "--base must be 2 or more");
}

TEST_CASE("what primeherd writes is read back") {
  check_reads("x\tpi\n0\t0\n1\t0\n2\t1\n", "0=0 1=0 2=1");
  check_reads("x\tpi\n", "");
  check_reads("[]\n", "");
  check_reads("[\n]\n", "");
  check_reads("x,pi,primes,alpha,beta,twins,1mod4,3mod4\n1,0,0,0,0,0,0,0\n30,10,10,3,5,5,4,5\n", "1=0 30=10");
  check_reads(R"([
{"x":"1000000","pi":"78498","primes":"78494","1mod4":"39174"},
{"x":"1000000000","pi":"50847534","primes":"50847530","1mod4":"25423490"}
])");
}

TEST_CASE("the primes column never stands in for an unknown pi") {
  check_refuses("x\tpi\tprimes\talpha\tbeta\ttwins\n30\t\t10\t3\t5\t5\n", 2, "pi cell is empty");
  check_refuses("x,pi,primes,alpha,beta,twins\n30,,10,3,5,5\n", 2, "pi cell is empty");
  check_refuses("x pi primes alpha beta twins\n30  10 3 5 5\n", 2, "missing or empty");
  check_refuses("x pi primes\n1e9  50847530\n", 2, "missing");
  check_refuses("x,primes,alpha,beta,twins\n30,10,3,5,5\n", 1, "missing or empty");
  check_refuses("[\n{\"x\":\"30\",\"pi\":null,\"primes\":\"10\"}\n]\n", 2, "pi cell is empty");
}

TEST_CASE("JSON is read without passing through floating point") {
  check_reads(R"([{"x": 1e24, "pi": 18435599767349200867866}])", "1e24=18435599767349200867866");
  check_reads(R"([{"x":1e6,"from":{"a":["]\"",1]},"pi":78498}, {"pi":50847534,"ok":true,"x":1e9}])");
  check_reads("{\"x\":1e6,\"pi\":78498}\n{\"x\":1e9,\"pi\":50847534}\n");
  check_reads("[[1000000, 78498], [1000000000, 50847534]]");
  check_refuses("[\n{\"x\":1e6,\"pi\":78498},\n", 3, "cut short");
  check_refuses("[\n{\"x\":1e6,\"pi\":78498}", 2, "cut short");
  check_refuses("[{\"x\":1e6,\"pi\":78498},\n{\"x\":1e9}]", 2, "empty");
  check_refuses(R"([{"x":1e6,"pi":78498,"pi":78499}])", 1, "twice");
  check_refuses(R"([{"x":1e6,"guess":78500},{"x":1e9,"pi":50847534}])", 1, "lacks the key");
  check_refuses(R"([{"x":1e6,"pi":78498}] [])", 1, "follows");
  check_refuses("[{\"a\":" + std::string(100'000, '['), 1, "nested too deeply");
}

TEST_CASE("JSON is read in a Markdown fence, with escapes, and as Python writes it") {
  const std::string rows = R"([{"x":1e6,"pi":78498},)"
                           "\n"
                           R"({"x":1e9,"pi":50847534}])";
  check_reads("\n```json\r\n" + rows + "\r\n```\r\n");
  CHECK(read_table("```\n" + rows + "\n```", {}).rows.at(1).line == 3);
  check_refuses("```json\n" + rows + "\n```\n```json\n[[10,4]]\n```\n", 3, "follows");
  check_reads(R"j([{"li":78628,"x":1e6,"\u03c0(x)":78498,"note":"a\nb","time":NaN}])j", "1e6=78498");
  check_reads(R"([["x","guess","\u03c0"],[1e6,78500,78498]])", "1e6=78498");
  check_reads(R"([{"до":1e6,"их":78498}])", "1e6=78498");
  check_refuses("[{\"note\":\"\\n\\n\",\"x\":1e6,\"pi\":78498},\n{\"x\":1e9 \"pi\":1}]", 2,
                "not a JSON array");
  check_reads(
      "// exported \"today\n[[1000000., 78498, None, \"C:\\users\t\"], // first\n[1d09, 50847534, True], "
      "[1e400, 1],]",
      kRows + std::string(" +1"));
  check_refuses("[[1e6,78498],\n[\"1e9", 2, "cut short");
  check_refuses("[[1e6,78498],\n5]", 2, "needs a row");
  check_refuses("[[1e6,78498],\n{\"x\":1e9}]", 2, "mixes");
  std::string many = "[[0,0]";
  for (int i = 0; i < 3000; ++i) many += ",\n[1e6,78498]";
  check_reads(many + ",\n[1e9,50847534]]", std::string("0=0 ") + kRows);
}

TEST_CASE("a b-file may start with rows that fit either way round") {
  check_reads("0 0\n1 4\n", "1=0 10=4", {10});
  check_reads("0 0\n1 4\n2 25\n3 168\n", "1=0 10=4 100=25 1000=168", {10});
  check_reads("0 0\n", "1=0", {10});
  check_reads("0 0\n1 1\n2 2\n3 4\n", "1=0 2=1 4=2 8=4", {2});
  check_reads("0 0\n1 2\n", "1=0 3=2", {3});
}

TEST_CASE("a refusal numbers the columns as they are seen") {
  const std::string cause = "columns 2 and 3, or 4 and 3";
  check_refuses("| From | To | Count | Last |\n|--|--|--|--|\n| 0 | 1e6 | 78498 | 999983 |\n", 1, cause);
  check_refuses("From | To | Count | Last\n0 | 1e6 | 78498 | 999983\n", 1, cause);
  check_refuses("| x | pi | pi |\n| 10 | 4 | 4 |\n", 1, "column 2 ('pi') or 3");
}

TEST_CASE("a column of another quantity is blamed only where it stands for pi") {
  check_refuses("x\tcount\tGauss\n109\t50,847,534\t0.1s\n", 2, "write 10^9");
  check_refuses("x\tcount\tGauss\n109\t50,847,534\t0.1\n", 2, "write 10^9");
  check_refuses("n,twins\n1e9,3424506\n", 1, "'twins' is another quantity");
  check_refuses("x,seconds,error,li\n1e9,3,0,50849235\n", 1, "'li' is another quantity");
}

TEST_CASE("HTML is refused as such") {
  check_refuses("<td>10</td><td>4</td>", 1, "HTML is not read");
  check_refuses("\n<TABLE>\n<tr><td>10<sup>6</sup></td>\n<td>78,498</td></tr>\n</TABLE>\n", 2,
                "HTML is not read");
  check_reads("<html><pre>\n1e6 78498\n1e9 50847534\n</pre></html>\n");
}

TEST_CASE("an input without a table is refused") {
  for (const char* text : {"", "\n\n", "hello", "# x pi"}) check_refuses(text, 1, "no row");
  check_refuses("2\n3\n5\n", 1, "needs two");
  std::string wide = "x,pi\n10,4\n100,25";
  for (int i = 0; i < 999; ++i) wide += ",a";
  check_refuses(wide, 3, "at most 1000 cells");
}

}  // namespace
}  // namespace primeherd
