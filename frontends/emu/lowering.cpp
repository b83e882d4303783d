// A file as a whole, and its functions.
#include "frontends/emu/lowering.h"

#include <algorithm>

#include "core/host/files.h"

namespace polyscript::emu {
namespace {

constexpr size_t kMaxParameters = 32;
// Each looks at every name, and nobody reads a thousand of them.
constexpr size_t kMaxSuggestions = 100;

}  // namespace

Lowering::Lowering(Value world, const Source& source, const SyntaxNode& file, Role role,
                   ir::Program& program)
    : world_(std::move(world)),
      language_(world_of(world_).language()),
      source_(source),
      file_(file),
      role_(role),
      build_(program),
      survey_(survey(file, role == Role::kIncludedByFunction)),
      open_(survey_.includes || (role != Role::kProgram && role != Role::kModule)),
      text_module_loaded_(program.add_global("")) {
  program.open = open_;
  if (open_ || survey_.reads_ret) {
    ret_ = global("ret").variable;
  }
  declare_functions();
}

void Lowering::lower_main() {
  Body body{.usage = &survey_.top_level};
  body_ = &body;
  build_.function()->body = top_level();
}

Value Lowering::lower_included() {
  ir::Program& program = build_.program();
  program.main().body = build_.nil();
  ir::Function* code = program.add_function("include");
  const ir::Builder::Inside inside(build_, code);
  Body body{.usage = &survey_.top_level, .description = "this function"};
  body_ = &body;
  if (role_ == Role::kIncludedByFunction) {
    body.is_function = true;
    body.local_list = build_.parameter("");
    body.argument_list = build_.parameter("");
    const SyntaxNode* function = file_.find(Rules::function);
    const SyntaxNode* end = file_.find(Rules::returnLine);
    if (function != nullptr && (end == nullptr || end > function)) {
      throw ScriptError("a function includes this file, so it cannot define another here",
                        span_of((*function)[0]))
          .with_note("a 'func' may follow a 'return' that ends the including function");
    }
  }
  code->body = top_level();
  return program.expose(code);
}

Lowering::Node* Lowering::top_level() {
  if (file_.size() > 0 && file_[0].is(Tokens::BARE_VALUE)) {
    const SyntaxNode& shown = file_[1];
    start_line(shown, shown);
    return build_.sequence(
        {prologue(), shown.is(Tokens::NAME) ? variable_or_call(shown, false) : value(shown)});
  }
  // An entry that ends in a call with no ';' shows the result.
  const SyntaxNode* last = file_.size() > 0 ? &file_.back() : nullptr;
  const bool shows_result = role_ == Role::kEntry && last != nullptr && last->is(Rules::simple) &&
                            (*last)[0].back().is(Rules::arguments) &&
                            !last->back().is(Tokens::SEMICOLON);
  Node* statements = block(file_);
  return build_.sequence({prologue(), statements, shows_result ? nullptr : build_.nil()});
}

// Made once the functions have their parameters.
Lowering::Node* Lowering::prologue() {
  std::vector<Node*> steps;
  if (ret_ != nullptr) {
    Node* start = build_.set(ret_, build_.integer(0));
    steps.push_back(open_ ? build_.if_else(build_.is_set(ret_), nullptr, start) : start);
  }
  const std::string file = !open_ || role_ == Role::kEntry ? ""
                           : source_.path().empty()        ? source_.name()
                                                           : real_path(source_.path());
  for (const Usage& usage : survey_.functions) {
    const SyntaxNode& name = (*usage.definition)[1];
    const Value function = exposes_functions() ? expose(functions_.at(name.text())) : Value();
    if (role_ == Role::kModule) {
      build_.program().exports.push_back({std::string(name.text()), function});
    }
    if (open_) {
      steps.push_back(build_.call(kDefineFunction,
                                  {build_.constant(world_), build_.string(name.text()),
                                   build_.constant(function), build_.string(file)},
                                  span_of(name)));
    }
  }
  return steps.empty() ? nullptr : build_.sequence(steps);
}

void Lowering::declare_functions() {
  for (const Usage& usage : survey_.functions) {
    const SyntaxNode& name = (*usage.definition)[1];
    if (language_.find(name.text()) != nullptr) {
      fail_syntax(span_of(name), "'{}' is a built-in function, so it cannot be defined",
                  name.text());
    }
    const Function function{&usage, build_.program().add_function(name.text()),
                            usage.includes || usage.arguments > kMaxParameters ||
                                (usage.counts_arguments && exposes_functions())};
    if (const auto [first, is_new] = functions_.emplace(name.text(), function); !is_new) {
      fail_syntax(span_of(name), "the function '{}' is already defined on line {}", name.text(),
                  source_.locate(span_of(*first->second.usage->definition)).line);
    }
  }
}

void Lowering::lower_function(const Function& function) {
  const Usage& usage = *function.usage;
  const SyntaxNode& definition = *usage.definition;
  const ir::Builder::Inside inside(build_, function.code);
  Body body{.usage = &usage,
            .code = function.code,
            .is_function = true,
            .description = fmt::format("'{}'", definition[1].text())};
  Body* const outer = std::exchange(body_, &body);
  if (function.takes_list) {
    body.argument_list = build_.parameter("");
  } else {
    body.argument_count = usage.counts_arguments ? build_.parameter("$#") : nullptr;
    for (size_t i = 0; i < usage.arguments; ++i) {
      body.arguments.push_back(build_.parameter(fmt::format("${}", i)));
    }
    if (exposes_functions()) {
      build_.parameter("");  // Takes the arguments that nothing reads.
    }
  }
  Node* start = nullptr;
  if (usage.includes) {
    body.local_list = build_.local("");
    start = build_.set(body.local_list, build_.array({}, span_of(definition[1])));
  }
  function.code->body = build_.sequence({start, block(definition[3]), statement(definition[4])});
  body_ = outer;
}

// As a value, a function takes any number of arguments.
Value Lowering::expose(const Function& function) {
  function.code->variadic = true;
  function.code->required = 0;
  return build_.program().expose(function.code);
}

void Lowering::start_line(const SyntaxNode& first, const SyntaxNode& last) {
  const std::string_view text = source_.text({first.first(), last.last()});
  const auto* end =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; });
  line_ = {first.first(), static_cast<uint32_t>(first.first() + (end - text.begin()))};
}

// A run-time fault names the line where its statement starts.
Span Lowering::blame(const SyntaxNode& node) const {
  return node.first() < line_.end ? Span{node.first(), std::min(node.last(), line_.end)} : line_;
}

Lowering::Node* Lowering::fail_at(Span span, std::string message) {
  return build_.fail(ScriptError(std::move(message), span));
}

Lowering::Node* Lowering::unknown(std::string_view name, Unknown what, Span span) {
  if (open_ || (what != Unknown::kVariable && finds_functions_late())) {
    return build_.call(
        kUnknownName,
        {build_.constant(world_), build_.string(name), build_.integer(static_cast<int64_t>(what))},
        span);
  }
  std::vector<std::string_view> names;
  const auto offer = [&](const auto& table) {
    for (const auto& entry : table) {
      names.push_back(entry.first);
    }
  };
  if (++suggestions_made_ <= kMaxSuggestions && what != Unknown::kFunction) {
    offer(body_->usage->locals);
    offer(survey_.globals);
  }
  if (suggestions_made_ <= kMaxSuggestions && what != Unknown::kVariable) {
    offer(functions_);
  }
  // Of equally close names, the one written first wins.
  std::sort(names.begin(), names.end(), [](auto a, auto b) { return a.data() < b.data(); });
  Suggestion suggestion(name);
  for (const std::string_view known : names) {
    suggestion.consider(known);
  }
  ScriptError error = unknown_name(language_, name, what, suggestion);
  error.span = span;
  return build_.fail(std::move(error));
}

}  // namespace polyscript::emu
