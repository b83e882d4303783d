#include "frontends/edify/lowering.h"

#include <utility>

#include "core/engine/engine.h"
#include "generated/edify_grammar.h"

namespace polyscript::edify {
namespace {

// A backslash that starts no escape stays.
std::string literal_text(const SyntaxNode& literal) {
  if (literal.is(Tokens::NAME)) {
    return std::string(literal.text());
  }
  const std::string_view body = literal.text().substr(1, literal.text().size() - 2);
  std::string text;
  for (size_t i = 0; i < body.size(); ++i) {
    const size_t simple =
        body[i] == '\\' ? std::string_view("nt\"\\").find(body[i + 1]) : std::string_view::npos;
    if (simple != std::string_view::npos) {
      text += "\n\t\"\\"[simple];
      ++i;
    } else if (body.substr(i, 2) == "\\x" && i + 3 < body.size() &&
               hex_digit_value(body[i + 2]) >= 0 && hex_digit_value(body[i + 3]) >= 0) {
      text += static_cast<char>(hex_digit_value(body[i + 2]) * 16 + hex_digit_value(body[i + 3]));
      i += 3;
    } else {
      text += body[i];
    }
  }
  return text;
}

// How many arguments a function evaluates, for those that ignore the rest.
size_t arguments_evaluated(std::string_view name) {
  return name == "is_substring" ? 2 : name == "sleep" ? 1 : SIZE_MAX;
}

}  // namespace

// A stub with no "=" is refused where the options are read.
Lowering::Lowering(Language& language, const Source& source, ir::Program& program)
    : language_(language), source_(source), build_(program) {
  for (const std::string& stub : language.engine().settings("stub")) {
    const size_t equals = stub.find('=');
    stubs_[stub.substr(0, equals)] = stub.substr(equals + 1);
  }
}

// A phone's updater must know every function named, reached or not, so the run is told them first.
void Lowering::lower_program(const SyntaxNode& program) {
  Node* script = build_.ensure(lower(program[0]), Tag::kString,
                               language_.helper("reject final value"), span_of(program[0].back()));
  std::vector<Node*> steps;
  steps.reserve(first_calls_.size() + 1);
  for (const auto& [name, span] : first_calls_) {
    steps.push_back(build_.call(language_.helper("mention"), {build_.string(name)}, span));
  }
  steps.push_back(script);
  build_.program().main().body = build_.sequence(steps);
}

ir::Node* Lowering::lower(const SyntaxNode& node) {
  check_stack("this code", span_of(node));
  switch (node.kind()) {
    case Tokens::NAME:
    case Tokens::STRING:
      return build_.string(literal_text(node));
    case Rules::sequence:
      return sequence(node);
    case Rules::group:
      return lower(node[1]);
    case Rules::conditional:
      return choice(node[1], node[3], node.size() > 5 ? &node[5] : nullptr, span_of(node[0]));
    case Rules::notExpr:
      return negation(node);
    case Rules::callExpr:
      return call(node);
    default: {
      ir::Chain chain(build_, lower(node[0]));
      apply_operators(chain, node.first(), node.begin() + 1, node.end());
      return chain.finish();
    }
  }
}

ir::Node* Lowering::lower_under(Span condition, const SyntaxNode& node) {
  const Span outer = std::exchange(condition_, condition);
  Node* lowered = lower(node);
  condition_ = outer;
  return lowered;
}

ir::Node* Lowering::statement(const SyntaxNode& node) {
  return node.is_token() ? lower(node) : build_.statement(lower(node), span_of(node));
}

ir::Node* Lowering::sequence(const SyntaxNode& node) {
  std::vector<Node*> steps;
  for (const SyntaxNode* next = node.begin(); next != node.end();) {
    const uint32_t begin = next->first();
    ir::Chain value(build_, statement(*next++));
    for (; next != node.end() && (next->is(Tokens::SEMICOLON) || next->is(Rules::continuation));
         ++next) {
      if (next->is(Rules::continuation)) {
        apply_operators(value, begin, next->begin(), next->end());
      }
    }
    steps.push_back(value.finish());
  }
  return build_.sequence(steps);
}

// `begin` is where the text of `left` starts.
void Lowering::apply_operators(ir::Chain& left, uint32_t begin, const SyntaxNode* next,
                               const SyntaxNode* end) {
  for (; next != end; next += 2) {
    const bool decides = next->is(Tokens::AND) || next->is(Tokens::OR);
    Node* right = lower_under(decides ? Span{begin, next->first()} : condition_, next[1]);
    left.extend(binary(left.value(), next[0], right));
  }
}

ir::Node* Lowering::binary(Node* left, const SyntaxNode& op, Node* right) {
  const Span span = span_of(op);
  switch (op.kind()) {
    case Tokens::PLUS:
      return build_.binary({Operator::kAdd}, left, right, span);
    case Tokens::AND:
      return build_.if_else(build_.condition(left, span), right, build_.string(""));
    case Tokens::OR:
      return build_.with(left, [&](ir::Variable* first) {
        return build_.if_else(build_.condition(build_.get(first), span), build_.take(first), right);
      });
    default:
      return as_text(build_.binary(
          {op.is(Tokens::EQUAL) ? Operator::kEqual : Operator::kNotEqual, Numbers::kInt32}, left,
          right, span));
  }
}

ir::Node* Lowering::negation(const SyntaxNode& node) {
  Node* test = build_.condition(lower(node.back()), span_of(node[node.size() - 2]));
  return as_text((node.size() - 1) % 2 == 1 ? build_.negation(test) : test);
}

ir::Node* Lowering::as_text(Node* condition) {
  return build_.if_else(condition, build_.string("t"), build_.string(""));
}

ir::Node* Lowering::choice(const SyntaxNode& test, const SyntaxNode& then,
                           const SyntaxNode* otherwise, Span span) {
  return build_.if_chain(
      {build_.condition(lower(test), span), lower_under(span_of(test), then),
       otherwise != nullptr ? lower_under(span_of(test), *otherwise) : build_.string("")});
}

std::vector<ir::Node*> Lowering::arguments(const CallSyntax& call) {
  std::vector<Node*> values;
  values.reserve(call.arguments.size());
  for (const SyntaxNode* argument : call.arguments) {
    values.push_back(lower(*argument));
  }
  return values;
}

// Arguments that will never run are lowered all the same, as they may name unknown functions.
ir::Node* Lowering::call(const SyntaxNode& node) {
  CallSyntax call{literal_text(node[0]), span_of(node[0])};
  for (const SyntaxNode& part : node[1]) {
    if (part.is(Rules::sequence)) {
      call.arguments.push_back(&part);
    }
  }
  if (const auto stub = stubs_.find(call.name); stub != stubs_.end()) {
    return call_by_name("stub call", call, {build_.string(stub->second)});
  }
  const Builtin* builtin = language_.find(call.name);
  if (builtin == nullptr) {
    return unknown_call(call);
  }
  if (builtin->run != nullptr || !builtin->arity.allows(call.arguments.size())) {
    first_calls_.emplace(call.name, call.span);
    std::vector<Node*> values = arguments(call);
    values.resize(std::min(values.size(), arguments_evaluated(call.name)));
    return build_.call(*builtin, values, call.span);
  }
  if (call.name == "ifelse") {
    return choice(*call.arguments[0], *call.arguments[1],
                  call.arguments.size() > 2 ? call.arguments[2] : nullptr, call.span);
  }
  if (call.name == "abort") {
    const std::vector<Node*> values = arguments(call);
    return stop("abort because", condition_, values.empty() ? build_.string("") : values[0],
                call.span);
  }
  return call.name == "assert" ? assertion(call) : write_each(call);
}

ir::Node* Lowering::unknown_call(const CallSyntax& call) {
  if (const Value* external = language_.engine().find_external(call.name)) {
    return build_.call_external(
        *external, call.arguments.size(), [&](size_t i) { return lower(*call.arguments[i]); },
        call.span);
  }
  if (call.name.find('.') != std::string::npos) {
    first_calls_.emplace(call.name, call.span);
    return call_by_name("vendor call", call, {});
  }
  Suggestion suggestion(call.name);
  language_.suggest(suggestion);
  throw ScriptError(fmt::format("unknown function '{}'", call.name), call.span, ErrorKind::kSyntax)
      .with_note(suggestion.note())
      .with_note(call.name == "get_device_compatible"
                     ? "only CyanogenMod's updater for Android 6 has it"
                     : "no updater of Android 2.1 to 14 has it")
      .with_note(fmt::format("if the package's own updater does, add --stub {}=VALUE", call.name));
}

ir::Node* Lowering::call_by_name(std::string_view helper, const CallSyntax& call,
                                 std::vector<Node*> extras) {
  extras.insert(extras.begin(), build_.string(call.name));
  const std::vector<Node*> given = arguments(call);
  extras.insert(extras.end(), given.begin(), given.end());
  return build_.call(language_.helper(helper), extras, call.span);
}

ir::Node* Lowering::stop(std::string_view helper, Span condition, Node* message, Span span) {
  return build_.call(language_.helper(helper),
                     {build_.integer(condition.begin), build_.integer(condition.end), message},
                     span);
}

ir::Node* Lowering::write_each(const CallSyntax& call) {
  std::vector<Node*> steps = arguments(call);
  for (Node*& step : steps) {
    step = build_.call(language_.helper("write to stdout"), {step}, call.span);
  }
  steps.push_back(build_.string(""));
  return build_.sequence(steps);
}

// The message quotes the argument as it is written, without a trailing ';'.
ir::Node* Lowering::assertion(const CallSyntax& call) {
  std::vector<Node*> arms;
  for (const SyntaxNode* argument : call.arguments) {
    const SyntaxNode* last = &argument->back();
    while (last->is(Tokens::SEMICOLON)) {
      --last;
    }
    const std::string_view text = source_.text({argument->first(), last->last()});
    arms.push_back(build_.negation(build_.condition(lower(*argument), call.span)));
    arms.push_back(stop("fail assertion", span_of(*argument),
                        build_.string(fmt::format("assert failed: {}", text)), call.span));
  }
  arms.push_back(build_.string(""));
  return build_.if_chain(arms);
}

}  // namespace polyscript::edify
