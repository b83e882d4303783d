// Random programs must do the same with and without optimisation.
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "tests/dialects/run.h"

namespace polyscript {
namespace {

// `§X` in a text stands for one of the texts of rule X. At full depth only a rule's first two are
// chosen, so they must not recurse. `§#` is a number that is the same throughout one text.
struct Recipe {
  std::string_view dialect;
  std::string_view program;
  std::map<char, std::vector<std::string_view>> rules;
};

class Generator {
 public:
  Generator(const Recipe& recipe, uint32_t seed) : recipe_(recipe), random_(seed) {}

  std::string expand(std::string_view text, int depth) {
    constexpr std::string_view kMark = "§";
    const std::string own_number = std::to_string(++expansions_);
    std::string result;
    for (size_t mark = 0; (mark = text.find(kMark)) != std::string_view::npos;
         text.remove_prefix(mark + kMark.size() + 1)) {
      result += text.substr(0, mark);
      const char name = text[mark + kMark.size()];
      if (name == '#') {
        result += own_number;
      } else {
        const auto& choices = recipe_.rules.at(name);
        const bool plain = choices.back().find(kMark) == std::string_view::npos;
        result += expand(choices[random_() % (depth > 0 || plain ? choices.size() : 2)], depth - 1);
      }
    }
    return result.append(text);
  }

 private:
  const Recipe& recipe_;
  std::mt19937 random_;
  int expansions_ = 0;
};

// POLYSCRIPT_RANDOM_PROGRAMS asks for a longer search.
void compare_both_ways(const Recipe& recipe) {
  const char* wanted = std::getenv("POLYSCRIPT_RANDOM_PROGRAMS");
  const int count = wanted != nullptr ? std::atoi(wanted) : 150;
  int finished = 0;
  for (int seed = 0; seed < count; ++seed) {
    const std::string text = Generator(recipe, seed).expand(recipe.program, 2 + seed % 4);
    const test::Ran fast = test::run(recipe.dialect, text);
    const test::Ran plain = test::run(recipe.dialect, text, {.optimise = false});
    ASSERT_EQ(fast.output, plain.output) << text;
    ASSERT_EQ(fast.status, plain.status) << text << fast.errors << plain.errors;
    ASSERT_EQ(fast.errors.find("internal error"), std::string::npos) << text;
    finished += fast.status == 0 ? 1 : 0;
  }
  EXPECT_GT(finished, count / 3) << "the programs fail too early to test much";
}

TEST(RandomPrograms, Ega) {
  compare_both_ways(
      {"ega",
       "set(a, §N); set(b, 2); set(c, 3); set(s, {1, 2, 3}); set(t, {4, 5, 6}); set(w, \"abc\"); "
       "define(m, §N);"
       "define(k, (set(b, +(b, 1)), if(==(%(b, 5), 0), do(break())), b)); §S; §S; §S; §S; "
       "dumpln(a, b, c, s, t, w, m)",
       {{'V', {"a", "b", "c"}},
        {'L', {"s", "t"}},
        {'N', {"0", "1", "2", "7", "-(3)", "2147483647", "65536"}},
        {'O', {"+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", ">", ">=", "and", "or"}},
        {'E',
         {"§V",
          "§N",
          "§O(§E, §E)",
          "§O(§E, §E)",
          "%(§E, 7)",
          "/(§E, |(§E, 1))",
          "set(§V, §E)",
          "if(§E, §E, §E)",
          "not(§E)",
          "-(§E)",
          "at(§L, &(§E, 1))",
          "at(§L, &(§E, 1), §E)",
          "at(w, 1, §E)",
          "len(§A)",
          "m",
          "k",
          "compare(§A, §A)",
          "(§S, §E)",
          "typeid(for(i, 1, 2, §S))",
          "do(§V, if(§E, break()), §E)"}},
        {'A',
         {"s", "t", "{§E, §E}", "cat(§A, {§E})", "left(§A, 2)", "right(§A, 2)", "mid(§A, 0, 1, §E)",
          "set(§L, §A)"}},
        {'S',
         {"set(§V, §E)", "println(§E)", "set(s, cat(s, {§E}))", "set(§L, §A)", "at(§L, 1, §E)",
          "if(§E, §S, §S)", "for(§V, 1, 3, §S)", "for(i, 0, 2, (§S, if(§E, break()), print(i)))",
          "foreach(c, left(§A, 2), §S)", "(§S, §S)",
          "(set(n§#, 3), while(set(n§#, -(n§#, 1)), §S))", "define(m, +(§V, §N))", "set(m, §E)",
          "set(w, cat(w, str(§E)))", "if(==(§E, 7), set(c, u), set(u, §E))"}}}});
}

TEST(RandomPrograms, Pg0) {
  compare_both_ways(
      {"pg0",
       "a = §N; s = {1, 2}\n§S\nfunction f(a, c = §N) { §T; return §X }\nfunction g(&p, q) { p += "
       "1; §T; return §X }\n"
       "function h(l) { l[0] = §X; return l }\nb = 2; t = {3}; m = {{1}}\n§S\n§S\n§S\nprint({a, b, "
       "c, d, s, t, m})\n",
       {{'V', {"a", "b", "c", "d"}},
        {'L', {"s", "t"}},
        {'N', {"0", "1", "2", "7", "-3", "2147483647", "0.5", "2.0"}},
        {'O',
         {"+", "-", "*", "&", "|", "^", "<<", ">>", ">>>", "<", "<=", "==", "!=", ">", ">=", "&&",
          "||"}},
        {'K', {"0", "1", "3", "\"k\"", "\"K\"", "1.5"}},
        {'P', {"§V", "§L[§K]", "§V", "m[§K][§K]", "§L[§X & 3]"}},
        {'X',
         {"§V", "§N", "(§X §O §X)", "§P", "(§X % 7)", "(§X / 4)", "(!§X)", "(- §X)", "(++§P)",
          "(§V--)", "length(§L)"}},
        {'E',
         {"§V", "§N", "§X", "(§E §O §E)", "(§E §O §E)", "f(§E)", "f(§E, §E)", "g(§P, §E)",
          "(§A == §A)", "int(§V = §X)"}},
        {'A', {"s", "t", "{§X, 2.0}", "{\"k\": §X}", "(§A + {§X})", "h(§A)"}},
        {'T',
         {"§P = §X", "print(§X + \" \")", "§P += §X", "if (§X) { §T } else { §T }",
          "{ var c = §X; §T }", "§P++", "s += {§X}", "for (i§# = 0; i§# < 3; i§#++) { §T; §T }"}},
        {'S',
         {"§P = §E", "print(§E + \" \")", "§P *= §E", "§T", "§L = §A", "t = h(t)", "m[1] = §A",
          "if (§X) { §S } else if (§X) { §S }",
          "for (i§# = 0; i§# <= 2; i§#++) { §S; if (§X) { continue }; §S }",
          "do { §S; if (§X) { break } } while (++n§# < 3)",
          "switch (§X) { case 0: §S; case §X: §S; break; default: §S }",
          "{ var d = §E; §S; §S }"}}}});
}

TEST(RandomPrograms, Ego) {
  compare_both_ways(
      {"ego",
       "type P struct { X, Y int }\nfunc (p *P) Add(n int) int { p.X += n; return p.X }\n"
       "a, b, c, r := §N, 2, 3, 0.5\ns, t := []int{1, 2}, []int{3, 4}\np, q := P{1, 2}, &P{3, "
       "4}\nm := map[int]int{0: 1, 1: 2}\n"
       "func f(n int) int { a += n; return b }\nfunc g(v P) (int, int) { v.X++; return v.X, c }\n"
       "func main() {\nc := 5\n§S\n§S\n§S\nfmt.Println(a, b, c, r, s, t, p, q, m)\n}\n§S\n§S\n",
       {{'V', {"a", "b", "c"}},
        {'L', {"s", "t"}},
        {'N', {"0", "1", "2", "7", "(-3)", "9223372036854775807", "4294967296"}},
        {'O', {"+", "-", "*", "&", "|"}},
        {'Q', {"<", "<=", "==", "!=", ">", ">="}},
        {'P', {"§V", "p.X", "q.Y", "§L[§E & 1]", "m[§E & 1]"}},
        {'E',
         {"§V", "§N", "§P", "(§E §O §E)", "(§E §O §E)", "(§E % 7)", "(§E / 3)", "f(§E)",
          "p.Add(§E)", "q.Add(§E)", "len(§L)", "(?(§E / §V) : 9)",
          "func() int { §V++; return §E }()", "int(byte(§E))"}},
        {'C',
         {"§V §Q §N", "r §Q §V", "§E §Q §E", "(§C && §C)", "(§C || §C)", "!(§C)",
          "byte(§E) §Q int32(§V)"}},
        {'S',
         {"§V = §E", "fmt.Println(§E)", "§P = §E", "§P += §E", "r = r*0.5 - §E",
          "s = append(s, §E)", "t = §L", "§L = §L[0:2]", "p = *q", "a, b = g(p)", "b, c = c, §E",
          "if §C { §S } else { §S }", "for i := 0; i < 3; i++ { §S; if §C { continue }; c += i }",
          "for _, c := range §L[0:2] { §S; if §C { break } }", "try { §S; a = s[§E] } catch { §S }",
          "{ b := §E; z := &b; *z += 1; §S }",
          "switch §E % 3 { case 0: §S; case 1, 2: §S; default: §S }",
          "func() { defer func() { §S }(); §S }()"}}}});
}

// Each formula is met several times, with the same sizes or others.
TEST(RandomPrograms, EgoSizedIntegers) {
  compare_both_ways(
      {"ego",
       "func f(a, b any) {\n§S\n§S\n§S\n§S\n}\n"
       "for _, a := range [§I, §I, §I] { for _, b := range [§I, §I] { f(a, b); f(a+1, b-3) } }",
       {{'N',
         {"0", "1", "3", "63", "64", "200", "(-7)", "65535", "4294967295", "(-4294967297)",
          "9223372036854775807", "'a'"}},
        {'T',
         {"int", "int8", "int16", "int32", "int64", "uint", "byte", "uint16", "uint32", "uint64"}},
        {'I', {"§T(§N)", "§T(§N)"}},
        {'O', {"+", "-", "*", "/", "%", "&", "|", "<<", ">>", "==", "<"}},
        {'E',
         {"a", "b", "§N", "(§E §O §E)", "(a §O b)", "§T(§E)", "§T(float(§E) * 1.5)", "(- §E)"}},
        {'S',
         {"try { x := §E §O §E; print x, typeof(x) } catch (e) { print e }",
          "try { @type strict\nprint §E §O §E } catch (e) { print e }"}}}});
}

// Arrays are changed in place where that cannot show, also when a store then fails.
TEST(RandomPrograms, EgoAppendsAndSlices) {
  compare_both_ways(
      {"ego",
       "type L []int\nfunc (l *L) Add(n int) { *l = append(*l, n) }\n"
       "type R struct { A []int; L L }\n"
       "a, b, o, r := []int{1, 2}, [3, 4], {}, R{}\nn := [][]int{{5}, {6, 7}}\n"
       "m := map[string][]int{\"a\": {8}}\np, q := &a, &r.A\nvar none map[string][]int\n"
       "§T\n§T\n§T\n§T\n§T\n§T\nfmt.Println(a, b, o, r, n, m)",
       {{'P',
         {"a", "b", "o.x", "o[\"x\"]", "o.y", "r.A", "r.L", "r.Z", "n[0]", "n[1]", "n[2]", "b[0]",
          "m[\"a\"]", "m[\"b\"]", "none[\"a\"]", "(*p)", "(*q)"}},
        {'I', {"1", "2", "\"x\"", "\"3\""}},
        {'V',
         {"§P", "append(§P, §I)", "append(§P, §I, §I)", "§P[1:]", "§P[:1]", "append(§P, §P...)",
          "§P + §I"}},
        {'S',
         {"§P = §V", "a = append(a, §I, §I)", "r.A = append(r.A, §I)", "r.L.Add(§I)",
          "n[1] = n[1][1:]", "m[\"a\"] = append(m[\"a\"], §I)", "*q = append(*q, §I)", "§P = §V",
          "§P += §I", "for k := range m { §S }", "for _, x := range §P { §S }"}},
        {'T', {"try { §S } catch (e) { print e }", "try { §S; §S } catch (e) { print e }"}}}});
}

TEST(RandomPrograms, Emu) {
  compare_both_ways(
      {"emu",
       "<$ int a = §N, b = 2; uint u = 3; real r = 0.5; int array s = {1, 2};\n"
       "func f\nb += 1; if §X\nlocal real a = $0;\nendif\n§V = §X;\nreturn a + "
       "$#\n§S\n§S\n§S\n§S\nprint \"&a &b &u &r &s[0] &s[1] &ret\"; $>",
       {{'V', {"a", "b", "u", "r"}},
        {'N', {"0", "1", "2", "7", "(0 - 3)", "2147483647", "1.5"}},
        {'O', {"+", "-", "*", "&", "|", "^", "lt", "le", "eq", "ne", "gt", "ge", "and", "or"}},
        {'X', {"§V", "§N", "(§X §O §X)", "(§X / 3)", "(u / (§X | 1))", "s[§X & 3]"}},
        {'E',
         {"§V", "§N", "§X", "(§E §O §E)", "(§E §O §E)", "(f §E)", "(f §E, §E)", "ret",
          "(toval (tostr §E))"}},
        {'S',
         {"§V = §E;", "print §E, \" \";", "§V += §E;", "s[§X & 3] = §E;", "f §E;", "real b = §E;",
          "if §E\n§S\nelse\n§S\nendif",
          "for int i§# = 0, i§# lt 3, i§# += 1\n§S\nif §X\nbreak §X & 3;\nendif\n§S\nloop",
          "if §E\ngoto l§#;\nendif\n§S\nlabel l§#;", "$>text<$"}}}});
}

}  // namespace
}  // namespace polyscript
