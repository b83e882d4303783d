#include "frontends/ego/front_end.h"

#include "frontends/ego/literals.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

class EgoFrontEnd final : public FrontEnd {
 public:
  explicit EgoFrontEnd(Language& language) : language_(language) {}

  void lower(const Source& source, Purpose purpose, ir::Program& program) override {
    if (purpose == Purpose::kInteractive) {
      return lower_entry(parse_statements(source), Role::kInteractive, program);
    }
    ParsedFile file = parse_statements(source);
    Session& session = programs_.emplace_back();
    session.main.open = file.mentions_eval;
    lower_into(session, std::move(file),
               purpose == Purpose::kModule ? Role::kModule : Role::kProgram, program);
  }

  // An entry that does not compile leaves no trace.
  void lower_entry(ParsedFile file, Role role, ir::Program& program) {
    entries_.main.open = true;
    entries_.main.formulas.clear();
    auto symbols = entries_.main.symbols;
    auto packages = entries_.packages;
    try {
      lower_into(entries_, std::move(file), role, program);
    } catch (const ScriptError&) {
      entries_.main.symbols = std::move(symbols);
      entries_.packages = std::move(packages);
      throw;
    }
  }

  std::vector<std::string> defined_names() const override {
    std::vector<std::string> names;
    names.reserve(entries_.main.symbols.size());
    for (const auto& [name, symbol] : entries_.main.symbols) {
      names.emplace_back(name);
    }
    return names;
  }

  Value find_function(std::string_view name) const override {
    const Value* slot = entries_.main.scope.slot(name);
    return slot != nullptr && slot->is(Tag::kFunction) ? *slot : Value();
  }

 private:
  void lower_into(Session& session, ParsedFile parsed, Role role, ir::Program& program) {
    program.open = program.open || session.main.open;
    Context context(language_, session, program);
    context.role = role;
    const ParsedFile* file = &context.files.emplace_back(std::move(parsed));
    program.main().body = Lowering(context, session.main).top_level({&file, 1}, role);
    context.commit();
  }

  Language& language_;
  Session entries_;
  std::deque<Session> programs_;  // Their evals may run at any time.
};

std::unique_ptr<FrontEnd> make_front_end(Language& language) {
  return std::make_unique<EgoFrontEnd>(language);
}

std::string name_of_test(const Source& source, const Token& token) {
  const Span span = source.span(token.begin, token.end);
  const std::string_view written = source.text(span);
  try {
    return token.kind == Tokens::STRING
               ? string_value(source, {token.kind, span.begin, span.end, written.data(), 0})
               : std::string(written);
  } catch (const ScriptError&) {
    return std::string(written);
  }
}

}  // namespace

constinit const Syntax kSyntax{.make_front_end = make_front_end, .line_comment = "//"};

std::vector<TestSection> split_tests(const Source& source) {
  const Span whole = source.span(0, source.text().size());
  const std::vector<Token> tokens = scan(kGrammar, source);
  std::vector<TestSection> sections{{.span = whole}};
  for (size_t i = 0; i + 1 < tokens.size(); ++i) {
    const Span span = source.span(tokens[i].begin, tokens[i].end);
    if (tokens[i].kind == Tokens::DIRECTIVE && source.text(span) == "@test") {
      sections.back().span.end = span.begin;
      sections.push_back({true, name_of_test(source, tokens[i + 1]), span.through(whole)});
    }
  }
  return sections;
}

void lower_test(Language& language, const Source& source, const TestSection& section,
                ir::Program& program) {
  static_cast<EgoFrontEnd&>(language.front_end())
      .lower_entry(parse_statements(source, section.span), Role::kTest, program);
}

}  // namespace polyscript::ego
