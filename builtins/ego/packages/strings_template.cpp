// The part of Go's templates that needs no expressions: {{.A.B}}, {{if}}, {{with}}, {{range}},
// {{else}}, {{end}}, comments, and the hyphens that trim white space.
#include <vector>

#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/printf.h"
#include "builtins/ego/packages/strings.h"
#include "builtins/ego/pointers.h"
#include "core/source/text.h"
#include "core/vm/vm.h"

namespace polyscript::ego::strings {
namespace {

enum class Action : uint8_t { kText, kValue, kIf, kWith, kRange, kElse, kEnd };

struct Step {
  Action action;
  std::string_view text;  // Literal text, or a path such as ".A.B".
  // Of a block: the positions of its else, or its end if it has none, and of its end.
  size_t otherwise = 0;
  size_t end = 0;
};

Step parse_action(std::string_view text) {
  if (text == "else" || text == "end") {
    return {text == "end" ? Action::kEnd : Action::kElse};
  }
  Step step{Action::kValue, text};
  for (const auto& [word, action] : {std::pair<std::string_view, Action>{"if ", Action::kIf},
                                     {"with ", Action::kWith},
                                     {"range ", Action::kRange}}) {
    if (text.starts_with(word)) {
      step = {action, trim(text.substr(word.size()))};
    }
  }
  if (!step.text.starts_with('.') || step.text.find_first_of(" \t\n|(") != kNowhere) {
    fail("template: the action {} is not supported", go::quoted(text));
  }
  return step;
}

void match_blocks(std::vector<Step>& steps) {
  std::vector<Step*> open;
  for (size_t i = 0; i < steps.size(); ++i) {
    const Action action = steps[i].action;
    if (action == Action::kElse || action == Action::kEnd) {
      if (open.empty() || (action == Action::kElse && open.back()->otherwise != 0)) {
        fail("template: unexpected {{{{{}}}}}", action == Action::kEnd ? "end" : "else");
      }
      Step& block = *open.back();
      block.otherwise = block.otherwise == 0 ? i : block.otherwise;
      block.end = i;
      open.resize(open.size() - (action == Action::kEnd ? 1 : 0));
    } else if (action > Action::kValue) {
      open.push_back(&steps[i]);
    }
  }
  if (!open.empty()) {
    fail("template: an {{{{end}}}} is missing");
  }
}

std::vector<Step> parse_template(std::string_view rest) {
  std::vector<Step> steps;
  for (size_t open = 0; (open = rest.find("{{")) != kNowhere;) {
    const size_t close = rest.find("}}", open);
    if (close == kNowhere) {
      fail("template: unclosed action");
    }
    std::string_view before = rest.substr(0, open);
    std::string_view action = rest.substr(open + 2, close - open - 2);
    rest.remove_prefix(close + 2);
    if (action.starts_with("- ")) {
      action.remove_prefix(1);
      before = before.substr(0, before.find_last_not_of(kWhiteSpace) + 1);
    }
    if (action.ends_with(" -")) {
      action.remove_suffix(1);
      rest = trim_start(rest);
    }
    steps.push_back({Action::kText, before});
    action = trim(action);
    if (!action.starts_with("/*") || !action.ends_with("*/")) {
      steps.push_back(parse_action(action));
    }
  }
  steps.push_back({Action::kText, rest});
  match_blocks(steps);
  return steps;
}

// Nil if a member on the way is missing.
Value follow(Value value, std::string_view path) {
  while (path.size() > 1) {
    const std::string_view name = path.substr(1, path.find('.', 1) - 1);
    path.remove_prefix(1 + name.size());
    const Value owner = dereferenced(value);
    if (is_struct(owner)) {
      const int position = owner.as_record().type().find_field(name);
      value = position < 0 ? Value::nil() : owner.as_record()[position];
    } else {
      const Value* found = owner.is(Tag::kMap) ? owner.as_map().find(Value::string(name)) : nullptr;
      value = found == nullptr ? Value::nil() : *found;
    }
  }
  return dereferenced(value);
}

bool is_empty(const Value& value) {
  if (value.is(Tag::kArray | Tag::kMap)) {
    return (value.is_array() ? value.as_array().size() : value.as_map().size()) == 0;
  }
  if (value.is_string()) {
    return value.text().empty();
  }
  return value.is_nil() || (value.is(kScalarTypes) && !to_bool(value));
}

std::vector<Value> elements_of(const Value& value) {
  if (value.is_array()) {
    return {value.as_array().begin(), value.as_array().end()};
  }
  if (!value.is(Tag::kMap)) {
    fail("template: range cannot iterate over {}", type_name(value));
  }
  std::vector<Value> elements;
  for (const Map::Entry* entry : sorted_entries(value.as_map())) {
    elements.push_back(entry->value);
  }
  return elements;
}

struct Renderer {
  void render(size_t first, size_t last, const Value& dot) {
    check_stack("the template");
    vm.host().watchdog().check();
    for (size_t i = first; i < last; i = std::max(i, steps[i].end) + 1) {
      if (steps[i].action == Action::kText) {
        out += steps[i].text;
      } else {
        perform(i, follow(dot, steps[i].text), dot);
      }
      check_value_size(out.size());
    }
  }

  void perform(size_t position, const Value& value, const Value& dot) {
    const Step& step = steps[position];
    if (step.action == Action::kValue) {
      append_formatted(out, vm, {}, value.is_nil() ? Value::string("<no value>") : value);
    } else if (is_empty(unwrapped(value))) {
      render(step.otherwise + 1, step.end, dot);
    } else if (step.action == Action::kRange) {
      for (const Value& element : elements_of(value)) {
        render(position + 1, step.otherwise, element);
      }
    } else {
      render(position + 1, step.otherwise, step.action == Action::kWith ? value : dot);
    }
  }

  Vm& vm;
  std::vector<Step> steps;
  std::string out;
};

}  // namespace

Value fill_template(Call& call) {
  const Text text(call, 0);
  return value_and_error(call, Value::string(""), [&] {
    Renderer renderer{call.vm(), parse_template(text.view())};
    renderer.render(0, renderer.steps.size(), call.count() > 1 ? call[1] : Value::nil());
    return Value::string(renderer.out);
  });
}

}  // namespace polyscript::ego::strings
