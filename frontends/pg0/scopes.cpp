#include "frontends/pg0/scopes.h"

#include "core/source/suggestion.h"
#include "core/source/text.h"

namespace polyscript::pg0 {

Scopes::Scopes(ir::Builder& build, Globals& globals, ir::Scope* live, bool strict, bool in_function)
    : build_(build), globals_(globals), live_(live), strict_(strict), in_function_(in_function) {}

void Scopes::add_parameter(const SyntaxNode& name, ir::Variable* variable, bool by_reference) {
  std::vector<Binding>& bindings = bindings_[ascii_lower(name.text())];
  if (!bindings.empty() && bindings.back().entry.declared) {
    fail_syntax(span_of(name), "two parameters are named '{}'", name.text());
  }
  bindings.assign(1, {{variable, true, true, by_reference}, 0});
}

void Scopes::enter_block() { blocks_.push_back({.repeats = loop_depth > 0}); }

ir::Node* Scopes::leave_block(ir::Node* code) {
  const Block& block = blocks_.back();
  for (const std::string& key : block.names) {
    bindings_[key].pop_back();
  }
  std::vector<ir::Node*> steps;
  for (size_t i = 0; block.repeats && i < block.tested.size(); ++i) {
    steps.push_back(build_.set(block.tested[i], build_.unset()));
  }
  steps.push_back(code);
  blocks_.pop_back();
  return build_.sequence(steps);
}

// In an interactive sitting any name may have become a global by the time the code runs.
Scopes::Entry* Scopes::global(const std::string& key) {
  if (const auto known = globals_.find(key); known != globals_.end()) {
    return &known->second;
  }
  return live_ == nullptr ? nullptr : &(globals_[key] = {live_->variable(build_.program(), key)});
}

Scopes::Entry* Scopes::innermost(const std::string& key) {
  if (at_top_level()) {
    return global(key);
  }
  const auto known = bindings_.find(key);
  return known != bindings_.end() && !known->second.empty() &&
                 known->second.back().block + 1 == blocks_.size()
             ? &known->second.back().entry
             : nullptr;
}

Scopes::Entry& Scopes::add(const std::string& key, const SyntaxNode& name) {
  if (at_top_level()) {
    return globals_[key] = {build_.program().add_global(name.text())};
  }
  blocks_.back().names.push_back(key);
  return bindings_[key]
      .emplace_back(Binding{{build_.local(name.text())}, blocks_.size() - 1})
      .entry;
}

ir::Node* Scopes::undeclared(const SyntaxNode& name) {
  Suggestion suggestion(name.text());
  if (build_.program().advice.size() < kMaxSuggestions) {
    for (const auto& [key, bindings] : bindings_) {
      suggestion.consider(bindings.empty() ? "" : bindings.back().entry.variable->name);
    }
    for (const auto& [key, entry] : globals_) {
      suggestion.consider(entry.variable->name);
    }
  }
  return build_.fail(
      ScriptError(fmt::format("the variable '{}' has not been declared", name.text()),
                  span_of(name))
          .with_note(suggestion.note())
          .with_note(R"(under #option("strict") every variable needs a 'var')"));
}

void Scopes::warn_if_ended(const std::string& key, const SyntaxNode& name) {
  if (bindings_.contains(key)) {
    build_.program().advice.push_back(
        ScriptError(fmt::format("'{}' is 0 here: the block that made it has ended", name.text()),
                    span_of(name))
            .with_note(
                fmt::format("to keep its value, write 'var {}' before that block", name.text())));
  }
}

Resolution Scopes::resolve(const SyntaxNode& name, bool reads) {
  const std::string key = ascii_lower(name.text());
  Resolution found;
  const Entry* present = nullptr;
  if (const auto known = bindings_.find(key); known != bindings_.end()) {
    for (auto binding = known->second.rbegin();
         binding != known->second.rend() && present == nullptr; ++binding) {
      if (binding->entry.present) {
        present = &binding->entry;
      } else {
        found.candidates.push_back(binding->entry.variable);
      }
    }
  }
  // A function creates a name only if it is no global, and no global can appear while it runs. So
  // what is present in a function without a `var` is so only as long as the global is not set.
  const size_t locals = found.candidates.size();
  if (const Entry* outermost =
          present == nullptr || (in_function_ && !present->declared) ? global(key) : nullptr) {
    if (outermost->present && !in_function_) {
      present = outermost;
    } else {
      found.candidates.push_back(outermost->variable);
    }
  }
  if (present != nullptr) {
    found.last = present->variable;
    found.by_reference = present->by_reference;
    return found;
  }

  std::vector<ir::Node*> tests;
  for (ir::Variable* candidate : found.candidates) {
    tests.push_back(build_.is_set(candidate));
  }
  const auto unless_found = [&](ir::Node* action) {
    for (size_t i = tests.size(); i-- > 0;) {
      action = build_.if_else(tests[i], nullptr, action);
    }
    return action;
  };
  if (strict_) {
    const size_t advice = build_.program().advice.size();
    found.creation = unless_found(undeclared(name));
    if (!tests.empty()) {
      build_.program().advice.erase(build_.program().advice.begin() +
                                    advice);  // It may well exist.
    }
    found.last = tests.empty() ? build_.local("") : found.candidates.back();
    found.candidates.resize(tests.size() - (tests.empty() ? 0 : 1));
    return found;
  }

  if (reads && tests.empty()) {
    warn_if_ended(key, name);
  }
  Entry* known = innermost(key);
  Entry& entry = known != nullptr ? *known : add(key, name);
  const size_t others = (in_function_ ? locals : tests.size()) - (known != nullptr ? 1 : 0);
  const bool certain = uncertainty() == 0 && others == 0;
  if (known == nullptr && !certain) {
    blocks_.back().tested.push_back(entry.variable);
    tests.insert(tests.begin(), build_.is_set(entry.variable));
  }
  // What an earlier mention left may have been declared, and then comes before a global.
  entry.present = certain && (known == nullptr || tests.size() == 1);
  if (known != nullptr && found.candidates.size() == 1) {
    found.candidates.clear();
  } else if (known == nullptr && !certain) {
    found.candidates.insert(found.candidates.begin(), entry.variable);
  }
  found.certainly_new = tests.empty();
  found.last = entry.variable;
  if (!entry.present && !found.candidates.empty()) {
    found.last = found.candidates.back();
    found.candidates.pop_back();
  }
  found.creation = unless_found(build_.set(entry.variable, build_.integer(0)));
  return found;
}

Resolution Scopes::declare(const SyntaxNode& name) {
  const std::string key = ascii_lower(name.text());
  Entry* known = innermost(key);
  Entry& entry = known != nullptr ? *known : add(key, name);
  Resolution found{.last = entry.variable,
                   .by_reference = entry.by_reference,
                   .certainly_new = known == nullptr};
  ir::Node* clash = nullptr;
  if (known != nullptr) {
    const Entry* outer = in_function_ && entry.present && !entry.declared ? global(key) : nullptr;
    clash = build_.fail(ScriptError(
        fmt::format("the variable '{}' already exists in this block", name.text()), span_of(name)));
    if (!entry.present || outer != nullptr) {
      build_.program().advice.pop_back();  // It may well not.
      clash = outer != nullptr ? build_.if_else(build_.is_set(outer->variable), nullptr, clash)
                               : build_.if_else(build_.is_set(entry.variable), clash);
    }
  } else if (uncertainty() > 0) {
    blocks_.back().tested.push_back(entry.variable);
  }
  entry.present |= uncertainty() == 0;
  entry.declared = true;
  found.creation = build_.sequence(
      {clash, entry.by_reference ? nullptr : build_.set(entry.variable, build_.integer(0))});
  return found;
}

}  // namespace polyscript::pg0
